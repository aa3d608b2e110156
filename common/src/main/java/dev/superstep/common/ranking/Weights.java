package dev.superstep.common.ranking;

import dev.superstep.common.query.Query;
import java.util.HashMap;
import java.util.Map;

/**
 * All that scores take from the statistics. The values are rounded to eight significant bits, so
 * that most writes leave them, and with them the cached answers, as they are.
 */
public record Weights(Map<String, Float> averageLengths, Map<Query.Term, Float> idfs) {
  public static final Weights EMPTY = new Weights(Map.of(), Map.of());

  /** A float has 24 significant bits. */
  private static final int DROPPED_BITS = 24 - 8;

  public Weights {
    averageLengths = Map.copyOf(averageLengths);
    idfs = Map.copyOf(idfs);
  }

  /**
   * Weighs the terms that some live document holds. The others can add to no score, and leaving
   * them out keeps the weights still while the collection grows.
   */
  public static Weights of(Statistics statistics) {
    Map<String, Float> averageLengths = new HashMap<>();
    Map<Query.Term, Float> idfs = new HashMap<>();
    for (Map.Entry<Query.Term, Long> entry : statistics.documentFrequencies().entrySet()) {
      String name = entry.getKey().field();
      FieldStatistics field = statistics.fields().getOrDefault(name, FieldStatistics.NONE);
      // Remembered counts may be of different ages, and an idf must stay positive.
      long holders = Math.min(entry.getValue(), field.documents());
      if (holders > 0) {
        idfs.put(entry.getKey(), round(Bm25.idf(holders, field.documents())));
        averageLengths.put(name, round((float) (field.totalLength() / (double) field.documents())));
      }
    }
    return new Weights(averageLengths, idfs);
  }

  private static float round(float value) {
    int bits = Float.floatToIntBits(value) + (1 << (DROPPED_BITS - 1));
    return Float.intBitsToFloat(bits & (-1 << DROPPED_BITS));
  }

  /** The term's idf, or 0 if no document held it. */
  public float idf(Query.Term term) {
    return idfs.getOrDefault(term, 0f);
  }

  /** The sum over the phrase's terms. */
  public float idf(Query.Phrase phrase) {
    double sum = 0;
    for (String text : phrase.terms()) {
      sum += idf(new Query.Term(phrase.field(), text));
    }
    return (float) sum;
  }

  /** The lowest among the blend's terms that some document held, or 0 if there is none. */
  public float idf(Query.Blended blend) {
    float lowest = 0;
    for (String text : blend.terms()) {
      float idf = idf(new Query.Term(blend.field(), text));
      if (idf > 0 && (lowest == 0 || idf < lowest)) {
        lowest = idf;
      }
    }
    return lowest;
  }

  public float averageLength(String field) {
    return averageLengths.getOrDefault(field, 1f);
  }
}
