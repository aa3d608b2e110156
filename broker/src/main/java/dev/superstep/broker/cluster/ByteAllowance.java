package dev.superstep.broker.cluster;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the memory that the requests in progress may hold at one stage. */
public final class ByteAllowance {
  private final long limit;
  private final AtomicLong taken = new AtomicLong();

  public ByteAllowance(long limit) {
    this.limit = limit;
  }

  /** An eighth of the heap, but always room for the largest request while its buffer grows. */
  public static ByteAllowance ofHeap() {
    return new ByteAllowance(
        Math.max(Runtime.getRuntime().maxMemory() / 8, Limits.MAX_BATCH_BYTES * 2L));
  }

  public static SuperstepException exhausted() {
    return new SuperstepException(
        Code.RESOURCE_EXHAUSTED, "the broker has too many writes in progress; try again shortly");
  }

  public boolean tryTake(long bytes) {
    if (taken.addAndGet(bytes) > limit) {
      giveBack(bytes);
      return false;
    }
    return true;
  }

  public void giveBack(long bytes) {
    taken.addAndGet(-bytes);
  }

  public long taken() {
    return taken.get();
  }
}
