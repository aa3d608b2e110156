package dev.superstep.node.index.postings;

/** Arithmetic on runs: aligned groups of 64 document numbers, each described by one long. */
public final class Runs {
  public static final int SHIFT = 6;
  public static final int LENGTH = 1 << SHIFT;

  private Runs() {}

  public static int of(int document) {
    return document >>> SHIFT;
  }

  /** The number of runs that cover that many documents. */
  public static int covering(int documents) {
    return (documents + LENGTH - 1) >>> SHIFT;
  }

  /** Whether a document's bit is set; the words may end before it. */
  public static boolean contains(long[] words, int document) {
    return of(document) < words.length && (words[of(document)] & (1L << document)) != 0;
  }

  /** The number of set bits below {@code bit}. */
  public static int rank(long word, int bit) {
    return Long.bitCount(word & ((1L << bit) - 1));
  }
}
