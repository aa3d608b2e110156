package dev.superstep.benchmarks.solver;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * Repeats work until the JIT compiler has little left to do. A busy compiler takes a processor, and
 * so slows a contender that uses them all but not one that leaves a processor free.
 */
final class WarmUp {
  private static final int MOST_LAPS = 10;
  private static final double QUIET_SHARE = 0.05;

  private WarmUp() {}

  static void repeat(Runnable lap) {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    for (int laps = 1; laps <= MOST_LAPS; laps++) {
      long compiledBefore = compiler.getTotalCompilationTime();
      long start = System.nanoTime();
      lap.run();
      long millis = Duration.ofNanos(System.nanoTime() - start).toMillis();
      // A compilation is counted when it ends, so the first lap's figure is too low.
      if (laps > 1 && compiler.getTotalCompilationTime() - compiledBefore <= QUIET_SHARE * millis) {
        return;
      }
    }
  }
}
