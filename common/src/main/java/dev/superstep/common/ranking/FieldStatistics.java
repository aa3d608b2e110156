package dev.superstep.common.ranking;

/** How many live documents have a token in a field, and how many tokens they have there. */
public record FieldStatistics(long documents, long totalLength) {
  public static final FieldStatistics NONE = new FieldStatistics(0, 0);

  public FieldStatistics plus(FieldStatistics other) {
    return new FieldStatistics(documents + other.documents, totalLength + other.totalLength);
  }
}
