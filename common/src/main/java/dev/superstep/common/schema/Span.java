package dev.superstep.common.schema;

/**
 * The sortable longs that a written value stands for, both ends inclusive. A day is many. A
 * fraction in a long field is none: then {@code first} is the whole number above it and {@code
 * last} the one below, which makes it right as either bound of a range.
 */
public record Span(long first, long last) {
  static Span of(long value) {
    return new Span(value, value);
  }
}
