package dev.superstep.benchmarks.solver;

import java.util.List;

/** Which operations write, and whether they are clicks and look-ups of clicks. */
record Mix(String name, int writePercent, boolean clicks) {
  static final List<Mix> ALL =
      List.of(
          new Mix("writes-0", 0, false),
          new Mix("writes-10", 10, false),
          new Mix("writes-25", 25, false),
          new Mix("writes-50", 50, false),
          new Mix("clicks", 50, true));

  boolean isWrite(int operation) {
    return pick(operation, 100) < writePercent;
  }

  /** A number below the bound that looks random, but depends only on the operation. */
  static int pick(int operation, int bound) {
    long mixed = (operation + 1L) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
    return (int) ((mixed >>> 24) % bound);
  }
}
