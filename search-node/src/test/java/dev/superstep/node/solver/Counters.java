package dev.superstep.node.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A toy index for the solver alone: one plain counter for each term. A write raises them all, and a
 * read sums them. Every method checks that it runs beside nothing that it should not.
 */
final class Counters implements WriteTarget {
  static final int TERMS = 64;

  final Set<Thread> updaters = ConcurrentHashMap.newKeySet();
  final AtomicInteger pinned = new AtomicInteger();
  volatile Runnable duringUpdate = () -> {};

  private final long[] counters = new long[TERMS];
  private final AtomicInteger reading = new AtomicInteger();
  private volatile boolean writing;
  private int pending;

  @Override
  public void updateTerms(int share, int shares) {
    assertThat(reading).hasValue(0);
    updaters.add(Thread.currentThread());
    duringUpdate.run();
    for (int term = share; term < TERMS; term += shares) {
      counters[term] += pending;
    }
  }

  @Override
  public void finishStep() {
    assertThat(reading).hasValue(0);
    assertThat(counters).containsOnly(counters[0]);
    pending = 0;
    writing = false;
  }

  private void read(Runnable access) {
    reading.incrementAndGet();
    try {
      assertThat(writing).as("a write step is under way").isFalse();
      access.run();
      assertThat(writing).as("a write step has begun").isFalse();
    } finally {
      reading.decrementAndGet();
    }
  }

  /** Completes with the number of writes up to and including itself. */
  class Increment implements Write {
    final CompletableFuture<Long> result = new CompletableFuture<>();
    int termUpdates = TERMS;
    private long number;

    @Override
    public WriteTarget target() {
      return Counters.this;
    }

    @Override
    public int size() {
      return 1;
    }

    @Override
    public int apply() {
      writing = true;
      assertThat(reading).hasValue(0);
      number = counters[0] + ++pending;
      return termUpdates;
    }

    @Override
    public void complete() {
      result.complete(number);
    }

    @Override
    public void fail(Throwable cause) {
      result.completeExceptionally(cause);
    }
  }

  /** Completes with the number of writes before it, times the slices that it ranked. */
  class Sum implements Read<Object>, Scan<Object> {
    final CompletableFuture<Long> result = new CompletableFuture<>();
    final AtomicInteger claimed = new AtomicInteger();
    final Set<Thread> rankers = ConcurrentHashMap.newKeySet();
    volatile int slices;
    volatile Thread merger;
    volatile boolean expired;
    volatile Runnable duringSlice = () -> {};
    Runnable load;
    long cost;

    private final List<long[]> locals = new ArrayList<>();
    private long seen;

    Sum(int slices, long cost) {
      this.slices = slices;
      this.cost = cost;
    }

    @Override
    public Scan<Object> begin() {
      read(() -> seen = counters[TERMS - 1]);
      pinned.incrementAndGet();
      return this;
    }

    @Override
    public long cost() {
      return cost;
    }

    @Override
    public boolean resident() {
      return load == null;
    }

    @Override
    public void load() {
      load.run();
    }

    @Override
    public void divide(int threads) {
      assertThat(locals).isEmpty();
    }

    @Override
    public Worker<Object> worker() {
      long[] local = new long[1];
      locals.add(local);
      return _ -> {
        if (claimed.getAndIncrement() >= slices) {
          return false;
        }
        rankers.add(Thread.currentThread());
        read(duringSlice);
        local[0] += seen;
        return true;
      };
    }

    @Override
    public boolean expired() {
      return expired;
    }

    @Override
    public void finish() {
      read(() -> merger = Thread.currentThread());
      pinned.decrementAndGet();
      result.complete(locals.stream().mapToLong(local -> local[0]).sum());
    }

    @Override
    public void abort() {
      pinned.decrementAndGet();
    }

    @Override
    public void fail(Throwable cause) {
      result.completeExceptionally(cause);
    }
  }
}
