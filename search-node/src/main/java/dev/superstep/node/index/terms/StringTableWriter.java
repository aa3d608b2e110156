package dev.superstep.node.index.terms;

import static com.google.common.base.Preconditions.checkState;

import dev.superstep.node.storage.ByteOutput;
import dev.superstep.node.storage.Bytes;
import java.util.Arrays;

/** Writes a {@link StringTable}. */
public final class StringTableWriter {
  private final ByteOutput out;
  private final long start;
  private long[] offsets = new long[64];
  private long[] hashes = new long[64];
  private int size;

  public StringTableWriter(ByteOutput out) {
    this.out = out;
    this.start = out.position();
  }

  /** Writes the next string and returns its number. The caller may write a payload behind it. */
  public int add(byte[] utf8) {
    if (size == offsets.length) {
      offsets = Arrays.copyOf(offsets, size + size / 2);
      hashes = Arrays.copyOf(hashes, offsets.length);
    }
    offsets[size] = out.position() - start;
    hashes[size] = TermKey.hash(utf8);
    out.writeSized(utf8);
    return size++;
  }

  /** Ends the table, and tells {@code contents} what its reader needs. */
  public void finish(ByteOutput contents) {
    int width = Bytes.widthOf(out.position() - start);
    contents.writeVarLong(size);
    contents.writeVarLong(start);
    contents.writeVarLong(out.position());
    contents.writeByte(width);
    for (int number = 0; number < size; number++) {
      out.writeBits(offsets[number], width);
    }
    out.alignBits();

    int numberWidth = Bytes.widthOf(size);
    checkState(numberWidth + width < Long.SIZE, "too many strings for one table");
    int[] slots = new int[StringTable.slotCount(size)];
    // Backwards, so that of two equal strings the later is found.
    for (int number = size - 1; number >= 0; number--) {
      int slot = StringTable.firstSlot(hashes[number], slots.length);
      while (slots[slot] != 0) {
        slot = slot + 1 == slots.length ? 0 : slot + 1;
      }
      slots[slot] = number + 1;
    }
    for (int held : slots) {
      out.writeLong(
          held == 0 ? 0 : (hashes[held - 1] << width | offsets[held - 1]) << numberWidth | held);
    }
  }
}
