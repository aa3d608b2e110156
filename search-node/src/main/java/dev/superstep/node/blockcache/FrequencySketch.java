package dev.superstep.node.blockcache;

import java.util.concurrent.atomic.AtomicLongArray;

/** How often each list has been asked for in the long run, in fixed space. */
final class FrequencySketch {
  /*
   * A count-min sketch with two cells a list and conservative update. Old accesses must fade, yet
   * priorities in the queue may only rise. So instead of halving old counts, each access weighs
   * twice as much as one a half-life earlier. Cells hold the base-2 logarithm of the sum in fixed
   * point, which never overflows. Two threads may lose an update between them; an estimate can
   * afford that.
   */

  private static final double FIXED_POINT = 1 << 16;
  private static final double LN_2 = Math.log(2);
  private static final int MIN_CELLS = 1 << 15;

  private final AtomicLongArray cells;
  private final int mask;
  private final double halfLife;

  FrequencySketch(int slots) {
    int size = Math.max(MIN_CELLS, 2 * Integer.highestOneBit(slots));
    cells = new AtomicLongArray(size);
    mask = size - 1;
    halfLife = size;
  }

  /** Counts the access numbered {@code tick}, and returns the list's frequency as a priority. */
  long record(long listKey, long tick) {
    long hash = (listKey ^ (listKey >>> 29)) * 0xBF58476D1CE4E5B9L;
    hash = (hash ^ (hash >>> 32)) * 0x94D049BB133111EBL;
    int first = (int) (hash >>> 32) & mask;
    int second = (int) (hash ^ (hash >>> 41)) & mask;
    long a = cells.getOpaque(first);
    long b = cells.getOpaque(second);
    double before = (double) Math.min(a, b) / FIXED_POINT;
    double weight = (double) tick / halfLife;
    double sum =
        Math.max(before, weight) + Math.log1p(Math.exp(-Math.abs(before - weight) * LN_2)) / LN_2;
    long after = (long) Math.ceil(sum * FIXED_POINT);
    cells.setOpaque(first, Math.max(a, after));
    cells.setOpaque(second, Math.max(b, after));
    return after;
  }
}
