package dev.superstep.node.index.postings;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.superstep.common.ranking.Bm25;
import org.jspecify.annotations.Nullable;

/**
 * Upper bounds on scores, in one byte.
 *
 * <p>A posting's <em>code</em> is its frequency and its field's one-byte length: all that BM25
 * needs of it. Its <em>impact</em> is the share of the term's weight that it earns, in 255ths,
 * rounded up.
 */
public final class Impacts {
  public static final int MAX = 255;

  /** Codes from here on, of frequencies above 31, all get the highest impact. */
  private static final int LAST_CODE = 32 << Byte.SIZE;

  /** Averages are rounded, so few are in use at a time. */
  private static final LoadingCache<Float, Impacts> BY_AVERAGE =
      Caffeine.newBuilder().maximumSize(512).executor(Runnable::run).build(Impacts::new);

  /**
   * Stands before the cache, whose bookkeeping every solver thread would write to for every term.
   * Threads race on it harmlessly, since all fields of an entry are final.
   */
  private static final @Nullable Impacts[] RECENT = new Impacts[256];

  private final float averageLength;
  private final float[] inverseNorms;
  private final byte[] table = new byte[LAST_CODE + 1];

  private Impacts(float averageLength) {
    this.averageLength = averageLength;
    inverseNorms = Bm25.inverseNorms(averageLength);
    for (int code = 0; code < LAST_CODE; code++) {
      table[code] = (byte) exactlyOf(code);
    }
    table[LAST_CODE] = (byte) MAX;
  }

  public static Impacts forAverage(float averageLength) {
    // A rounded average differs from its neighbours in the lowest bits of its upper half.
    int slot = (Float.floatToIntBits(averageLength) >>> Short.SIZE) % RECENT.length;
    Impacts impacts = RECENT[slot];
    if (impacts == null || impacts.averageLength != averageLength) {
      impacts = BY_AVERAGE.get(averageLength);
      RECENT[slot] = impacts;
    }
    return impacts;
  }

  public static int code(int frequency, int norm) {
    return frequency << Byte.SIZE | norm;
  }

  public static int frequency(int code) {
    return code >>> Byte.SIZE;
  }

  public float averageLength() {
    return averageLength;
  }

  public int of(int code) {
    return table[Math.min(code, LAST_CODE)] & 0xFF;
  }

  /** The score of a frequency in the document that {@code code} belongs to. */
  public float score(float weight, float frequency, int code) {
    return Bm25.score(weight, frequency, inverseNorms[code & 0xFF]);
  }

  private int exactlyOf(int code) {
    return (int) Math.ceil(score(MAX, frequency(code), code));
  }
}
