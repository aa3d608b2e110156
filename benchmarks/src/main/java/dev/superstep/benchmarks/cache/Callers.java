package dev.superstep.benchmarks.cache;

import com.google.common.util.concurrent.Futures;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;

/** Callers that work side by side, each counting what it has done. */
final class Callers {
  private Callers() {}

  /** Starts them all, and waits for the sum of their counts. */
  static long sum(ExecutorService threads, List<Callable<Long>> callers) {
    List<Future<Long>> started = callers.stream().map(threads::submit).toList();
    return started.stream().mapToLong(Futures::getUnchecked).sum();
  }
}
