package dev.superstep.node.solver;

import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A barrier at which only one thread waits. Each thread has a counter; a helper that is done raises
 * the merger's and goes straight on. What a helper did before it arrived is visible to the merger
 * after {@link #await}.
 */
public final class ObliviousBarrier {
  /*
   * A counter need not say which query it counts for. A thread merges one query at a time, and it
   * takes every arrival for that query off its counter before it opens the next.
   *
   * No wake-up is lost: the merger publishes itself and then reads the counter, a helper raises the
   * counter and then looks for the merger, and all four accesses are volatile.
   */

  /** Keeps the counters of two threads 128 bytes apart, so they never share a cache line. */
  private static final int STRIDE = 32;

  private final AtomicIntegerArray counters;
  private final AtomicReferenceArray<@Nullable Thread> parked;

  public ObliviousBarrier(int threads) {
    counters = new AtomicIntegerArray(threads * STRIDE);
    parked = new AtomicReferenceArray<>(threads);
  }

  /** Tells the merger that one of its helpers is done. Never waits. */
  public void arrive(int merger) {
    counters.incrementAndGet(merger * STRIDE);
    Thread waiting = parked.get(merger);
    if (waiting != null) {
      LockSupport.unpark(waiting);
    }
  }

  /** Waits, on the merger's own thread, for that many helpers to arrive. */
  public void await(int merger, int helpers) {
    if (helpers == 0) {
      return;
    }
    int counter = merger * STRIDE;
    if (!Spin.until(() -> counters.get(counter) >= helpers)) {
      parked.set(merger, Thread.currentThread());
      while (counters.get(counter) < helpers) {
        LockSupport.park(this);
      }
      parked.set(merger, null);
    }
    counters.addAndGet(counter, -helpers);
  }
}
