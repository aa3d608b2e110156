package dev.superstep.node.index;

import dev.superstep.node.index.segment.SegmentWriter;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Lets a node's merges run a few at a time, and within one share of the heap together. */
final class MergeTurns {
  private static final int CORES_PER_MERGE = 4;
  private static final int PERMIT_BYTES = 1 << 10;
  private static final long CANCEL_CHECK_MILLIS = 50;

  private final int permits;
  private final int leastPermits;
  private final Semaphore heap;

  /** Held while waiting for the heap, so that small merges cannot keep a large one out. */
  private final Semaphore next = new Semaphore(1, true);

  MergeTurns(long heapBytes) {
    permits = Math.toIntExact(heapBytes / PERMIT_BYTES);
    leastPermits =
        permits / Math.max(1, Runtime.getRuntime().availableProcessors() / CORES_PER_MERGE);
    heap = new Semaphore(permits);
  }

  /** The most that one merge may need. */
  long heapBytes() {
    return (long) permits * PERMIT_BYTES;
  }

  /** Waits for a turn, which {@link #leave} ends; or throws soon after it is cancelled. */
  void enter(long heapBytes, BooleanSupplier cancelled) throws InterruptedException {
    acquire(next, 1, cancelled);
    try {
      acquire(heap, permitsFor(heapBytes), cancelled);
    } finally {
      next.release();
    }
  }

  void leave(long heapBytes) {
    heap.release(permitsFor(heapBytes));
  }

  private int permitsFor(long heapBytes) {
    return Math.clamp(Math.ceilDiv(heapBytes, PERMIT_BYTES), leastPermits, permits);
  }

  private static void acquire(Semaphore semaphore, int count, BooleanSupplier cancelled)
      throws InterruptedException {
    while (!semaphore.tryAcquire(count, CANCEL_CHECK_MILLIS, TimeUnit.MILLISECONDS)) {
      SegmentWriter.stopIf(cancelled);
    }
  }
}
