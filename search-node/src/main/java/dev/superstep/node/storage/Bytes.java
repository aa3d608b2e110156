package dev.superstep.node.storage;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/** Reads, at any offset of a mapped file, what {@link ByteOutput} wrote there. */
public final class Bytes {
  private static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  /** The widest value that one long holds whichever bit of a byte it starts at. */
  private static final int MAX_SHIFTED_WIDTH = 57;

  private Bytes() {}

  public static int unsignedByte(MemorySegment file, long offset) {
    return file.get(ValueLayout.JAVA_BYTE, offset) & 0xFF;
  }

  public static int intAt(MemorySegment file, long offset) {
    return file.get(INT, offset);
  }

  public static long longAt(MemorySegment file, long offset) {
    return file.get(LONG, offset);
  }

  /** The bits to pack values with, given the largest of them, taken as unsigned. */
  public static int widthOf(long largest) {
    int width = Long.SIZE - Long.numberOfLeadingZeros(largest);
    return width > MAX_SHIFTED_WIDTH ? Long.SIZE : width;
  }

  /** One of the values packed from {@code start}. The file's footer makes reading ahead safe. */
  public static long packed(MemorySegment file, long start, int width, int index) {
    long bit = (long) index * width;
    long word = file.get(LONG, start + (bit >>> 3)) >>> (bit & 7);
    return width == Long.SIZE ? word : word & ((1L << width) - 1);
  }

  /** The bytes that {@code count} packed values take. */
  public static long packedLength(int width, int count) {
    return ((long) count * width + 7) >>> 3;
  }
}
