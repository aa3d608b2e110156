package dev.superstep.common.analysis;

/** Receives the terms of a text in order. The characters are valid only during the call. */
@FunctionalInterface
public interface TermSink {
  void accept(char[] buffer, int start, int length, int position);
}
