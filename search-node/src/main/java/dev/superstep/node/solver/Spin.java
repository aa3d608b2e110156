package dev.superstep.node.solver;

import java.util.function.BooleanSupplier;

/** A short wait for another solver thread, to save parking when that thread is nearly done. */
final class Spin {
  /** About what parking and waking cost. Spinning longer would take the core from the network. */
  private static final long LIMIT_NANOS = 50_000;

  private static final boolean WORTHWHILE = Runtime.getRuntime().availableProcessors() > 1;

  private Spin() {}

  /** Returns whether the condition came true in time. */
  static boolean until(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (!WORTHWHILE || System.nanoTime() - start > LIMIT_NANOS) {
        return false;
      }
      Thread.onSpinWait();
    }
    return true;
  }
}
