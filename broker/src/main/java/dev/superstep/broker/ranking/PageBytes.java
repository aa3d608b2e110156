package dev.superstep.broker.ranking;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.broker.cluster.ByteAllowance;
import dev.superstep.broker.cluster.Limits;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.concurrent.Executor;

/**
 * One page's share of the memory for documents, held until the answer has left. Thread-safe.
 *
 * <p>A page that is refused gives its share back at once, so that of several that are growing side
 * by side some get through.
 */
final class PageBytes {
  /** An ordinary page stays below this: it touches nothing shared, and is never refused. */
  static final int UNCOUNTED_BYTES = 64 << 10;

  private final ByteAllowance allowance;
  private final Executor afterwards;
  private final Runnable onRefusal;

  @GuardedBy("this")
  private long bytes;

  @GuardedBy("this")
  private long counted;

  @GuardedBy("this")
  private boolean closed;

  @GuardedBy("this")
  private boolean closesAfterwards;

  /** {@code afterwards} runs a task once the answer has left, or never will. */
  PageBytes(ByteAllowance allowance, Executor afterwards, Runnable onRefusal) {
    this.allowance = allowance;
    this.afterwards = afterwards;
    this.onRefusal = onRefusal;
  }

  /** Counts documents that have arrived, or throws RESOURCE_EXHAUSTED. */
  synchronized void add(long arrived) {
    if (closed) {
      throw refusal();
    }
    bytes += arrived;
    long more = bytes - UNCOUNTED_BYTES - counted;
    if (more <= 0) {
      return;
    }
    if (!allowance.tryTake(more)) {
      close();
      if (bytes <= Limits.MAX_PAGE_BYTES) {
        onRefusal.run();
      }
      throw refusal();
    }
    counted += more;
    if (!closesAfterwards) {
      closesAfterwards = true;
      afterwards.execute(this::close);
    }
  }

  /** Gives back the share of all but the {@code kept} bytes, which the page still holds. */
  synchronized void shrinkTo(long kept) {
    if (!closed) {
      bytes = kept;
      long needed = Math.max(0, kept - UNCOUNTED_BYTES);
      allowance.giveBack(counted - needed);
      counted = needed;
    }
  }

  /** Whether the page has been refused, or its caller has gone. */
  synchronized boolean isClosed() {
    return closed;
  }

  private synchronized void close() {
    closed = true;
    allowance.giveBack(counted);
    counted = 0;
  }

  private synchronized SuperstepException refusal() {
    // Trying again would not help a page that is too large by itself.
    Limits.checkPageBytes(bytes);
    return new SuperstepException(
        Code.RESOURCE_EXHAUSTED,
        "the broker has too many large pages in progress; try again shortly, or lower \"limit\"");
  }
}
