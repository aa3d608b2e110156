package dev.superstep.node.service;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the reads and writes in progress, so that a stopping node can let them finish. */
final class InFlight {
  private final AtomicInteger calls = new AtomicInteger();
  private volatile boolean draining;

  /** Counts a call, which must {@link #leave} even if it is refused here. */
  void enter() {
    calls.incrementAndGet();
    if (draining) {
      throw new SuperstepException(Code.UNAVAILABLE, "the node is stopping");
    }
  }

  void leave(int count) {
    calls.addAndGet(-count);
  }

  /** Refuses new calls, and waits for the others. */
  void drain(Duration patience) {
    draining = true;
    long deadline = System.nanoTime() + patience.toNanos();
    while (calls.get() > 0 && System.nanoTime() - deadline < 0) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
    }
  }
}
