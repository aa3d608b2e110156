package dev.superstep.node.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Encodes numbers, strings and bit-packed values into a buffer that grows. */
public sealed class ByteOutput permits FileOutput {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  byte[] buffer;
  int length;

  private long pendingBits;

  /** Below 32 between calls. */
  private int pendingBitCount;

  public ByteOutput() {
    this(256);
  }

  ByteOutput(int capacity) {
    buffer = new byte[capacity];
  }

  /** The number of bytes written so far. */
  public long position() {
    return length;
  }

  public final void writeByte(int value) {
    reserve(1);
    buffer[length++] = (byte) value;
  }

  public final void writeInt(int value) {
    reserve(Integer.BYTES);
    INT.set(buffer, length, value);
    length += Integer.BYTES;
  }

  public final void writeLong(long value) {
    writeInt((int) value);
    writeInt((int) (value >>> 32));
  }

  /** Writes seven bits a byte, so that small values take one. */
  public final void writeVarLong(long value) {
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      writeByte((int) rest | 0x80);
      rest >>>= 7;
    }
    writeByte((int) rest);
  }

  public final void writeBytes(byte[] bytes, int count) {
    reserve(count);
    System.arraycopy(bytes, 0, buffer, length, count);
    length += count;
  }

  /** Writes the bytes behind their count. */
  public final void writeSized(byte[] bytes) {
    writeVarLong(bytes.length);
    writeBytes(bytes, bytes.length);
  }

  public final void writeString(String text) {
    writeSized(text.getBytes(UTF_8));
  }

  /** Packs a value that fits {@code width} bits. A sequence ends with {@link #alignBits}. */
  public final void writeBits(long value, int width) {
    if (width > Integer.SIZE) {
      writeBits(value & 0xFFFF_FFFFL, Integer.SIZE);
      writeBits(value >>> Integer.SIZE, width - Integer.SIZE);
      return;
    }
    pendingBits |= value << pendingBitCount;
    pendingBitCount += width;
    if (pendingBitCount >= Integer.SIZE) {
      writeInt((int) pendingBits);
      pendingBits >>>= Integer.SIZE;
      pendingBitCount -= Integer.SIZE;
    }
  }

  /** Pads packed values to a whole byte. */
  public final void alignBits() {
    for (; pendingBitCount > 0; pendingBitCount -= Byte.SIZE) {
      writeByte((int) pendingBits);
      pendingBits >>>= Byte.SIZE;
    }
    pendingBitCount = 0;
  }

  /** Writes one byte with the least width that fits the values, and then the values, packed. */
  public final void writePacked(int[] values, int from, int to) {
    int union = 0;
    for (int i = from; i < to; i++) {
      union |= values[i];
    }
    int width = Bytes.widthOf(union);
    writeByte(width);
    for (int i = from; i < to; i++) {
      writeBits(values[i], width);
    }
    alignBits();
  }

  /** Appends all that this buffer holds to another, and empties it. */
  public final void moveTo(ByteOutput target) {
    target.writeBytes(buffer, length);
    length = 0;
  }

  /** Returns all that this buffer holds, and empties it. */
  public final byte[] take() {
    byte[] bytes = Arrays.copyOf(buffer, length);
    length = 0;
    return bytes;
  }

  private void reserve(int count) {
    if (count > buffer.length - length) {
      makeRoom(count);
    }
  }

  void makeRoom(int count) {
    buffer = Arrays.copyOf(buffer, Math.max(Math.addExact(length, count), length + length / 2));
  }
}
