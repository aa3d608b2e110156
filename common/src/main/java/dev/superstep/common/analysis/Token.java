package dev.superstep.common.analysis;

/** A term, its place among the words of a text, and the characters that it came from. */
public record Token(String term, int position, int start, int end) {}
