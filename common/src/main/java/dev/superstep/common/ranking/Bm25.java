package dev.superstep.common.ranking;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.util.SmallFloat;

/** BM25 with Lucene's constants, one-byte lengths and order of float operations. */
public final class Bm25 {
  public static final float K1 = 1.2f;
  public static final float B = 0.75f;

  /** Rounded averages take few values, so this many tables is seldom reached. */
  private static final int MAX_TABLES = 4096;

  private static final Map<Float, float[]> TABLES = new ConcurrentHashMap<>();

  private Bm25() {}

  /** Exact for short fields, and keeps the order of lengths when read as unsigned. */
  public static byte encodeLength(int length) {
    return SmallFloat.intToByte4(length);
  }

  public static int decodeLength(byte encoded) {
    return SmallFloat.byte4ToInt(encoded);
  }

  /** Before rounding. Uses strict math, so that every machine gets the same bits. */
  public static float idf(long documentFrequency, long documents) {
    return (float)
        StrictMath.log(1 + (documents - documentFrequency + 0.5) / (documentFrequency + 0.5));
  }

  /** The inverse norm for each length byte, read as unsigned. The array is shared: read only. */
  public static float[] inverseNorms(float averageLength) {
    float[] table = TABLES.get(averageLength);
    if (table == null) {
      table = new float[256];
      for (int i = 0; i < table.length; i++) {
        table[i] = 1f / (K1 * ((1 - B) + B * (float) decodeLength((byte) i) / averageLength));
      }
      if (TABLES.size() >= MAX_TABLES) {
        TABLES.clear();
      }
      TABLES.put(averageLength, table);
    }
    return table;
  }

  /** In this form the score never falls as the frequency or the inverse norm rises. */
  public static float score(float weight, float frequency, float inverseNorm) {
    return weight - weight / (1f + frequency * inverseNorm);
  }
}
