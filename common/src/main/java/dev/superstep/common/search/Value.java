package dev.superstep.common.search;

import dev.superstep.common.query.CodePointOrder;

/** A field's value as sorting and facets see it. */
public sealed interface Value extends Comparable<Value> {
  /** A sortable long. */
  @SuppressWarnings("AvoidCommonTypeNames") // Always written as Value.Number.
  record Number(long value) implements Value {}

  /** A term. */
  record Text(String text) implements Value {}

  /** The document has no value in the field. */
  record Missing() implements Value {}

  /** The value by which {@link SortField#SCORE} sorts. Scores are never negative. */
  static Value ofScore(float score) {
    return new Value.Number(Float.floatToIntBits(score));
  }

  /** Ascending, with missing values last. */
  @Override
  default int compareTo(Value other) {
    if (this instanceof Value.Number a && other instanceof Value.Number b) {
      return Long.compare(a.value(), b.value());
    }
    if (this instanceof Text a && other instanceof Text b) {
      return CodePointOrder.compare(a.text(), b.text());
    }
    return Boolean.compare(this instanceof Missing, other instanceof Missing);
  }
}
