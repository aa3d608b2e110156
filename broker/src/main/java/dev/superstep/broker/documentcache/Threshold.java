package dev.superstep.broker.documentcache;

/**
 * How many reads a document must exceed to enter the high tier. Too low, and lukewarm documents
 * push hot ones out; too high, and the tier follows new favourites slowly. It climbs the high
 * tier's hit rate: after each window of reads it takes a step, and turns if the last one hurt.
 */
final class Threshold {
  static final int MIN = 1;
  static final int MAX = 16;
  private static final int MIN_WINDOW_READS = 1_000;
  private static final int WINDOW_READS_PER_DOCUMENT = 4;

  private int value = MIN;
  private int step = 1;
  private int reads;
  private int highHits;
  private boolean crowded;
  private double previousHitRate;

  int value() {
    return value;
  }

  /** Notes that the high tier had to give up a document. */
  void crowded() {
    crowded = true;
  }

  /** Counts one read, of a cache that now holds {@code documents}. */
  void read(boolean highHit, int documents) {
    highHits += highHit ? 1 : 0;
    if (++reads < Math.max(MIN_WINDOW_READS, (long) WINDOW_READS_PER_DOCUMENT * documents)) {
      return;
    }
    double hitRate = (double) highHits / reads;
    if (hitRate < previousHitRate) {
      step = -step;
    }
    // While nothing is pushed out, being choosy protects nothing.
    value = Math.clamp(value + (crowded ? step : -1L), MIN, MAX);
    if (value == MIN || value == MAX) {
      step = value == MIN ? 1 : -1;
    }
    previousHitRate = hitRate;
    reads = 0;
    highHits = 0;
    crowded = false;
  }
}
