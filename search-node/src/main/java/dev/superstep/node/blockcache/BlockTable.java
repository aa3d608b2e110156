package dev.superstep.node.blockcache;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;

/** Which slot holds each block of one list. It lives for as long as some slot does. */
final class BlockTable {
  static final int ABSENT = -1;

  /** This object, its two fields' objects, and its entry and key in the directory. */
  private static final int OVERHEAD_BYTES = 136;

  private final long listKey;

  /** One more than the slot, so that a new table is empty. */
  private final AtomicIntegerArray slots;

  /** Slots that hold its blocks or are about to. Once it falls to zero it stays there. */
  private final AtomicInteger holders = new AtomicInteger(1);

  /** A table with its first holder. */
  BlockTable(long listKey, int blockCount) {
    this.listKey = listKey;
    this.slots = new AtomicIntegerArray(blockCount);
  }

  static long heapBytes(int blockCount) {
    return OVERHEAD_BYTES + (long) Integer.BYTES * blockCount;
  }

  long listKey() {
    return listKey;
  }

  int blockCount() {
    return slots.length();
  }

  int slot(int block) {
    return slots.get(block) - 1;
  }

  /** Points the block at another slot, unless someone else has changed it meanwhile. */
  boolean move(int block, int from, int to) {
    return slots.compareAndSet(block, from + 1, to + 1);
  }

  /** Adds a holder; false if the table has already lost its last. */
  boolean retain() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  /** Removes a holder; true if it was the last. */
  boolean release() {
    return holders.decrementAndGet() == 0;
  }
}
