package dev.superstep.node.solver;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.codahale.metrics.MetricRegistry;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.AfterEach;

/** A solver over {@link Counters}, with a clock that stands still until a test moves it. */
abstract class SolverFixture {
  static final long COSTLY = 1000;
  static final Duration QUANTUM = Duration.ofNanos(100);
  static final SolverSettings SETTINGS =
      new SolverSettings(1, 100_000, Duration.ZERO, QUANTUM, COSTLY);

  final Counters counters = new Counters();
  final MetricRegistry metrics = new MetricRegistry();
  final AtomicLong clock = new AtomicLong();
  Solver<Object> solver;

  void start(SolverSettings settings) {
    start(settings, clock::get);
  }

  void start(SolverSettings settings, LongSupplier time) {
    solver = new Solver<>(settings, Object::new, time, metrics);
  }

  @AfterEach
  void closeSolver() {
    solver.close();
    assertThat(counters.pinned).as("scans left open").hasValue(0);
    assertThat(solver.waitingReads()).isZero();
  }

  Counters.Sum cheap() {
    return counters.new Sum(1, 0);
  }

  /** A scan whose every slice takes a whole quantum, and that goes on until it expires. */
  Counters.Sum endless() {
    Counters.Sum sum = counters.new Sum(Integer.MAX_VALUE, COSTLY);
    sum.duringSlice = () -> clock.addAndGet(QUANTUM.toNanos());
    return sum;
  }

  CompletableFuture<Long> submit(Counters.Sum sum) {
    solver.submit(sum);
    return sum.result;
  }

  CompletableFuture<Long> write() {
    Counters.Increment increment = counters.new Increment();
    solver.submit(increment);
    return increment.result;
  }

  /** Stops the solver until the returned latch opens, so that a test can fill its queue. */
  CountDownLatch block() {
    CountDownLatch entered = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    solver.runAlone(
        () -> {
          entered.countDown();
          pass(release);
        },
        _ -> {});
    pass(entered);
    return release;
  }

  long count(String metric) {
    return metrics.counter(metric).getCount();
  }

  static void pass(CountDownLatch latch) {
    assertThat(Uninterruptibles.awaitUninterruptibly(latch, 60, SECONDS)).isTrue();
  }

  /** Returns once as many threads as the latch counts are here at the same time. */
  static void meet(CountDownLatch latch) {
    latch.countDown();
    pass(latch);
  }

  static <T> T get(CompletableFuture<T> future) {
    return future.copy().orTimeout(60, SECONDS).join();
  }

  static void eventually(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(2)).atMost(60, SECONDS).until(condition);
  }
}
