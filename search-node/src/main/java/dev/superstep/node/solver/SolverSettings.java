package dev.superstep.node.solver;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;

/**
 * How a solver behaves.
 *
 * @param threads how many threads it starts with
 * @param capacity the most reads that may be waiting or under way; further ones are refused
 * @param writeDelay how long later reads may overtake a write while the solver is busy, so that
 *     writes gather into one step; zero keeps the order of submission
 * @param quantum how long a scan advances before others get a turn
 * @param sharedCost the cost from which a scan is worth sharing among threads
 */
public record SolverSettings(
    int threads, int capacity, Duration writeDelay, Duration quantum, long sharedCost) {
  public static final int MAX_THREADS = 256;

  public SolverSettings {
    checkThreads(threads);
    checkArgument(capacity >= 1, "the solver's queue must hold at least 1 read, not %s", capacity);
    checkArgument(!writeDelay.isNegative(), "the write delay must not be negative");
    checkArgument(quantum.isPositive(), "the quantum must be positive");
  }

  /** One thread for each processor. */
  public static SolverSettings defaults() {
    int threads = Math.min(Runtime.getRuntime().availableProcessors(), MAX_THREADS);
    return new SolverSettings(
        threads, 4096, Duration.ofMillis(4), Duration.ofNanos(500_000), 200_000);
  }

  public SolverSettings withThreads(int threads) {
    return new SolverSettings(threads, capacity, writeDelay, quantum, sharedCost);
  }

  public SolverSettings withCapacity(int capacity) {
    return new SolverSettings(threads, capacity, writeDelay, quantum, sharedCost);
  }

  public SolverSettings withWriteDelay(Duration writeDelay) {
    return new SolverSettings(threads, capacity, writeDelay, quantum, sharedCost);
  }

  public SolverSettings withQuantum(Duration quantum) {
    return new SolverSettings(threads, capacity, writeDelay, quantum, sharedCost);
  }

  public SolverSettings withSharedCost(long sharedCost) {
    return new SolverSettings(threads, capacity, writeDelay, quantum, sharedCost);
  }

  static void checkThreads(int threads) {
    checkArgument(
        threads >= 1 && threads <= MAX_THREADS,
        "the number of solver threads must be from 1 to %s, not %s",
        MAX_THREADS,
        threads);
  }
}
