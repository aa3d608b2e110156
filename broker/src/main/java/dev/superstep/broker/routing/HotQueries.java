package dev.superstep.broker.routing;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Counts each query's searches in the present second, in a count-min sketch of fixed size. A cell
 * holds its second beside its count, so nothing ever has to be reset.
 */
final class HotQueries {
  private static final int ROW = 1 << 13;

  private final AtomicLongArray cells = new AtomicLongArray(2 * ROW);
  private final int rate;

  HotQueries(int rate) {
    this.rate = rate;
  }

  /** Counts one search, and returns by how many the query is now over its rate: 0 if it is not. */
  int excess(long queryHash, long timeMillis) {
    if (rate == 0) {
      return 0;
    }
    int second = (int) (timeMillis / 1000);
    int first = count(cell(queryHash, 0), second);
    int other = count(cell(queryHash, 1), second);
    return Math.max(0, Math.min(first, other) - rate);
  }

  /** Whether the query has gone over its rate in this second. Counts nothing. */
  boolean isHot(long queryHash, long timeMillis) {
    boolean hot = rate > 0;
    for (int row = 0; row < 2; row++) {
      long held = cells.get(cell(queryHash, row));
      hot &= (int) (held >>> 32) == (int) (timeMillis / 1000) && (int) held > rate;
    }
    return hot;
  }

  private static int cell(long queryHash, int row) {
    return row * ROW + ((int) (queryHash >>> (20 + 20 * row)) & (ROW - 1));
  }

  private int count(int cell, int second) {
    return (int)
        cells.updateAndGet(
            cell, held -> (int) (held >>> 32) == second ? held + 1 : ((long) second << 32) + 1);
  }
}
