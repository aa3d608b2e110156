package dev.superstep.common.syntax;

/** One end of a range, as written. */
public record Bound(String value, boolean inclusive) {}
