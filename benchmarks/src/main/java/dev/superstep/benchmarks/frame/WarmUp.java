package dev.superstep.benchmarks.frame;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A warm-up that went on until no side's rate rose any more, or until its cap.
 *
 * <p>A rate has stopped rising when its mean over the last third of the laps is at most 3% above
 * that over the third before. The JIT compilers must be quiet too: a busy one takes a processor,
 * and noise can hide that the rate is still rising.
 *
 * @param capped whether the cap ended it
 */
public record WarmUp(double seconds, boolean capped) {
  private static final int FEWEST_LAPS = 6;
  private static final int LAPS_IN_A_CAP = 18;
  private static final double LEAST_RISE = 1.03;
  private static final double QUIET_COMPILER_SHARE = 0.05;

  /** Each lap is told how long to run, and returns the rate of every side. */
  public static WarmUp forAtMost(Duration cap, Function<Duration, double[]> lap) {
    return forAtMost(cap, Compilers::ofThisProcess, lap);
  }

  /** The same for sides that run in other processes, whose {@link Compilers} then count. */
  public static WarmUp forAtMost(
      Duration cap, LongSupplier compilerNanos, Function<Duration, double[]> lap) {
    long start = System.nanoTime();
    return run(
        compilerNanos,
        () -> lap.apply(cap.dividedBy(LAPS_IN_A_CAP)),
        _ -> System.nanoTime() - start >= cap.toNanos());
  }

  /** For laps of a fixed size. Each gets its number, from 0, and returns the rate of every side. */
  public static WarmUp forAtMostLaps(int cap, IntFunction<double[]> lap) {
    int[] next = {0};
    return run(Compilers::ofThisProcess, () -> lap.apply(next[0]++), laps -> laps >= cap);
  }

  private static WarmUp run(
      LongSupplier compilerNanos, Supplier<double[]> lap, IntPredicate isCap) {
    List<double[]> laps = new ArrayList<>();
    long start = System.nanoTime();
    while (true) {
      long compiledBefore = compilerNanos.getAsLong();
      long lapStart = System.nanoTime();
      laps.add(lap.get());
      long end = System.nanoTime();
      double compiling = (double) (compilerNanos.getAsLong() - compiledBefore);
      boolean warm =
          compiling <= QUIET_COMPILER_SHARE * (double) (end - lapStart) && areLevel(laps);
      if (warm || isCap.test(laps.size())) {
        return new WarmUp((end - start) / 1e9, !warm);
      }
    }
  }

  static boolean areLevel(List<double[]> laps) {
    int count = laps.size();
    if (count < FEWEST_LAPS) {
      return false;
    }
    List<double[]> last = laps.subList(count - count / 3, count);
    List<double[]> before = laps.subList(count - 2 * last.size(), count - last.size());
    return IntStream.range(0, laps.getFirst().length)
        .allMatch(side -> sum(last, side) <= LEAST_RISE * sum(before, side));
  }

  private static double sum(List<double[]> laps, int side) {
    return laps.stream().mapToDouble(rates -> rates[side]).sum();
  }
}
