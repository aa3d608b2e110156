package dev.superstep.node.index.terms;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;

/** Numbered strings in a mapped file, each with a payload. */
public final class StringTable {
  public static final int ABSENT = -1;

  private final MemorySegment file;
  private final int size;
  private final long records;
  private final long offsets;
  private final int offsetWidth;
  private final long slots;
  private final int slotCount;
  private final int numberMask;

  /** Reads what {@link StringTableWriter#finish} wrote to {@code contents}. */
  public StringTable(MemorySegment file, ByteInput contents) {
    this.file = file;
    size = contents.readVarInt();
    records = contents.readVarLong();
    offsets = contents.readVarLong();
    offsetWidth = contents.readByte();
    slots = offsets + Bytes.packedLength(offsetWidth, size);
    slotCount = slotCount(size);
    numberMask = numberMask(size);
  }

  static int slotCount(int size) {
    return size + size / 2 + 1;
  }

  static int numberMask(int size) {
    return (1 << Bytes.widthOf(size)) - 1;
  }

  static int firstSlot(long hash, int slotCount) {
    return (int) (((hash >>> 32) * slotCount) >>> 32);
  }

  public int size() {
    return size;
  }

  /** The number of the last string equal to the key, or {@link #ABSENT}. */
  public int find(TermKey key) {
    int slot = firstSlot(key.hash, slotCount);
    while (true) {
      int entry = Bytes.intAt(file, slots + (long) slot * Integer.BYTES);
      if (entry == 0) {
        return ABSENT;
      }
      int number = (entry & numberMask) - 1;
      if (((entry ^ (int) key.hash) & ~numberMask) == 0 && compare(number, key.utf8) == 0) {
        return number;
      }
      slot = slot + 1 == slotCount ? 0 : slot + 1;
    }
  }

  public byte[] utf8(int number) {
    return new ByteInput(file, recordAt(number)).readSized();
  }

  public String text(int number) {
    return new String(utf8(number), UTF_8);
  }

  /** The offset of what was written behind a string. */
  public long payload(int number) {
    ByteInput in = new ByteInput(file, recordAt(number));
    int length = in.readVarInt();
    return in.position() + length;
  }

  /** Visits the numbers of the strings that match, in a table that was written in byte order. */
  public void forEachMatch(TermPattern pattern, IntConsumer visitor) {
    int number = 0;
    while (number < size) {
      byte[] term = utf8(number);
      if (pattern.matches(term)) {
        visitor.accept(number++);
        continue;
      }
      byte[] next = pattern.nextPossible(term);
      number = next == null ? size : ceiling(next, number + 1);
    }
  }

  /** The first number from {@code from} whose string is not below the target; it is often near. */
  private int ceiling(byte[] target, int from) {
    int low = from;
    int high = from;
    for (int step = 1; high < size && compare(high, target) < 0; step *= 2) {
      low = high + 1;
      high = (int) Math.min(size, (long) high + step);
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(middle, target) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private int compare(int number, byte[] other) {
    ByteInput in = new ByteInput(file, recordAt(number));
    int length = in.readVarInt();
    for (int i = 0; i < Math.min(length, other.length); i++) {
      int difference = in.readByte() - (other[i] & 0xFF);
      if (difference != 0) {
        return difference;
      }
    }
    return length - other.length;
  }

  private long recordAt(int number) {
    return records + Bytes.packed(file, offsets, offsetWidth, number);
  }
}
