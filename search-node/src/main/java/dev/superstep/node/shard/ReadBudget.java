package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the heap that a node's large reads hold together for one purpose. Thread-safe. */
public final class ReadBudget {
  /** Reads up to this size touch nothing shared and are never refused: their number bounds them. */
  private static final int FREE_BYTES = 16 << 10;

  private final String purpose;
  private final long limit;
  private final AtomicLong held = new AtomicLong();

  ReadBudget(String purpose, long limit) {
    this.purpose = purpose;
    this.limit = limit;
  }

  public Claim claim() {
    return new Claim();
  }

  /** Gives back what {@link Claim#charged} said. */
  public void release(long bytes) {
    if (bytes > 0) {
      held.addAndGet(-bytes);
    }
  }

  /** What one read holds. One thread uses it at a time. */
  public final class Claim {
    private long bytes;
    private boolean crowdedOut;

    private Claim() {}

    /** Counts more bytes, or gives back all of them and throws. */
    public void add(long more) {
      long before = charged();
      bytes += more;
      long growth = charged() - before;
      if (growth > 0 && held.addAndGet(growth) > limit) {
        boolean neverFits = charged() > limit;
        crowdedOut = !neverFits;
        release(charged());
        bytes = 0;
        String bound = "the limit of %d MB for %s".formatted(limit >> 20, purpose);
        throw neverFits
            ? SuperstepException.invalid("one shard needs more than " + bound + "; ask for less")
            : new SuperstepException(
                Code.RESOURCE_EXHAUSTED, "the node is overloaded: it has reached " + bound);
      }
    }

    /** Whether it was refused for what other reads hold. */
    public boolean wasCrowdedOut() {
      return crowdedOut;
    }

    /** What must be released when the memory is free again. */
    public long charged() {
      return Math.max(0, bytes - FREE_BYTES);
    }
  }
}
