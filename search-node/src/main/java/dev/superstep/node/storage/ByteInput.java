package dev.superstep.node.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Reads in sequence what {@link ByteOutput} wrote. */
public final class ByteInput {
  private final MemorySegment bytes;
  private long position;

  public ByteInput(MemorySegment bytes, long position) {
    this.bytes = bytes;
    this.position = position;
  }

  public long position() {
    return position;
  }

  public void skip(long count) {
    position += count;
  }

  public int readByte() {
    return Bytes.unsignedByte(bytes, position++);
  }

  public int readInt() {
    position += Integer.BYTES;
    return Bytes.intAt(bytes, position - Integer.BYTES);
  }

  public long readLong() {
    position += Long.BYTES;
    return Bytes.longAt(bytes, position - Long.BYTES);
  }

  public long readVarLong() {
    int next = readByte();
    long value = next & 0x7F;
    for (int shift = 7; next >= 0x80; shift += 7) {
      next = readByte();
      value |= (next & 0x7FL) << shift;
    }
    return value;
  }

  public int readVarInt() {
    return Math.toIntExact(readVarLong());
  }

  public byte[] readBytes(int count) {
    byte[] result = new byte[count];
    MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, position, result, 0, count);
    position += count;
    return result;
  }

  public byte[] readSized() {
    return readBytes(readVarInt());
  }

  public String readString() {
    return new String(readSized(), UTF_8);
  }
}
