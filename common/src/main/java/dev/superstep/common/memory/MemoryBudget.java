package dev.superstep.common.memory;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Bounds the memory that work of one kind holds together. It and its claims are thread-safe. */
public final class MemoryBudget {
  /** Holds the largest message, also while its buffer grows. */
  private static final long MIN_SHARE_BYTES = 64 << 20;

  private final long limit;
  private final long freeBytes;
  private final LongFunction<SuperstepException> refusal;
  private final AtomicLong taken = new AtomicLong();

  /**
   * Makes a budget whose refusals reach a user.
   *
   * @param freeBytes of each claim, which are not counted. A claim within them touches nothing
   *     shared and is never refused, so something else must bound the number of claims.
   * @param refusal explains why a claim could not grow to a size; it is asked once for that claim
   */
  public MemoryBudget(long limit, long freeBytes, LongFunction<SuperstepException> refusal) {
    this.limit = limit;
    this.freeBytes = freeBytes;
    this.refusal = refusal;
  }

  /** Makes a budget for work that has another way to go on when there is no room. */
  public MemoryBudget(long limit) {
    this(limit, 0, _ -> new SuperstepException(Code.RESOURCE_EXHAUSTED, "no memory is free"));
  }

  /** The usual limit for requests at one stage: an eighth of the heap, and at least 64 MB. */
  public static long shareOfHeap() {
    return Math.max(MIN_SHARE_BYTES, Runtime.getRuntime().maxMemory() / 8);
  }

  public long limit() {
    return limit;
  }

  public long taken() {
    return taken.get();
  }

  /** Whether a claim of this size fits when there is no other. */
  public boolean canHold(long bytes) {
    return bytes - freeBytes <= limit;
  }

  /** An empty claim, which its holder must close. */
  public Claim claim() {
    return new Claim(null);
  }

  /**
   * An empty claim that closes itself. It is handed to {@code afterwards}, which runs a task when
   * the work is over, only if it outgrows its free bytes.
   */
  public Claim claimUntil(Executor afterwards) {
    return new Claim(afterwards);
  }

  /** What one piece of work holds. */
  public final class Claim implements AutoCloseable {
    @GuardedBy("this")
    private long bytes;

    @GuardedBy("this")
    private boolean closed;

    @GuardedBy("this")
    private @Nullable SuperstepException refused;

    @GuardedBy("this")
    private @Nullable Executor afterwards;

    private Claim(@Nullable Executor afterwards) {
      this.afterwards = afterwards;
    }

    /**
     * Grows, or closes and throws the budget's refusal. To give all back at once lets some of
     * several claims that are growing side by side get through.
     */
    public synchronized void add(long more) {
      if (tryAdd(more)) {
        return;
      }
      if (!closed) {
        long wanted = bytes + more;
        close();
        refused = refusal.apply(wanted);
      }
      throw refused != null
          ? refused
          : new SuperstepException(Code.CANCELLED, "the request has ended");
    }

    /** Grows if it is open and there is room, and otherwise stays as it is. */
    public synchronized boolean tryAdd(long more) {
      if (closed) {
        return false;
      }
      long growth = counted(bytes + more) - counted(bytes);
      if (growth > 0 && taken.addAndGet(growth) > limit) {
        taken.addAndGet(-growth);
        return false;
      }
      grow(more);
      return true;
    }

    /** Counts memory that is in use already, even if that takes the budget past its limit. */
    public synchronized void addAnyway(long more) {
      if (!closed) {
        taken.addAndGet(counted(bytes + more) - counted(bytes));
        grow(more);
      }
    }

    @GuardedBy("this")
    private void grow(long more) {
      bytes += more;
      Executor closer = afterwards;
      if (closer != null && isCounted()) {
        afterwards = null;
        closer.execute(this::close);
      }
    }

    /** Shrinks to a size, or grows to it as {@link #add} does. */
    public synchronized void resize(long size) {
      if (size > bytes) {
        add(size - bytes);
        return;
      }
      long freed = counted(bytes) - counted(size);
      if (freed > 0) {
        taken.addAndGet(-freed);
      }
      bytes = size;
    }

    public synchronized long bytes() {
      return bytes;
    }

    /** By how much it could grow if there were no other claim. */
    public synchronized long roomAlone() {
      return limit + freeBytes - bytes;
    }

    /** Whether it holds any of the budget. */
    public synchronized boolean isCounted() {
      return bytes > freeBytes;
    }

    public synchronized boolean isClosed() {
      return closed;
    }

    /** Gives all back, for good. */
    @Override
    public synchronized void close() {
      resize(0);
      closed = true;
    }

    private long counted(long size) {
      return Math.max(0, size - freeBytes);
    }
  }
}
