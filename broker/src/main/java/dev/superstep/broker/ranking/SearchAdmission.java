package dev.superstep.broker.ranking;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.function.LongSupplier;

/**
 * Bounds the searches in progress. Thread-safe.
 *
 * <p>A burst gets the whole limit. But when searches are being refused and even the quickest answer
 * of a period was slow, the queue never empties, and its length only adds delay. The limit then
 * falls, down to a quarter, and is whole again after a period with no refusal.
 */
final class SearchAdmission {
  static final long PERIOD_NANOS = MILLISECONDS.toNanos(100);
  static final long TOLERATED_DELAY_NANOS = MILLISECONDS.toNanos(20);
  private static final int LOWEST_LIMIT_DIVISOR = 4;
  private static final int STEP_DIVISOR = 8;

  private final int wholeLimit;
  private final LongSupplier clock;
  private final AtomicInteger inProgress = new AtomicInteger();
  private final LongAccumulator quickest = new LongAccumulator(Math::min, Long.MAX_VALUE);
  private volatile int limit;
  private volatile long periodEnd;
  private volatile boolean refusing;

  /** {@code clock} gives nanoseconds from any origin. */
  SearchAdmission(int wholeLimit, LongSupplier clock) {
    this.wholeLimit = wholeLimit;
    this.clock = clock;
    limit = wholeLimit;
    periodEnd = clock.getAsLong() + PERIOD_NANOS;
  }

  int inProgress() {
    return inProgress.get();
  }

  /** Whether one more search is to be refused. It takes no place if it is not. */
  boolean refuses() {
    return refuses(inProgress.get());
  }

  /** Takes a place, which {@link #leave} gives back, or returns false. */
  boolean tryEnter() {
    if (refuses(inProgress.getAndIncrement())) {
      leave();
      return false;
    }
    return true;
  }

  void leave() {
    inProgress.decrementAndGet();
  }

  /** Notes how long a search took to be answered. */
  void answered(long nanos) {
    quickest.accumulate(nanos);
    long now = clock.getAsLong();
    if (now - periodEnd >= 0) {
      endPeriod(now);
    }
  }

  private boolean refuses(int ahead) {
    if (ahead < limit || (ahead < wholeLimit && isOutdated(clock.getAsLong()))) {
      return false;
    }
    refusing = true;
    return true;
  }

  /** Only answers end a period, so after a lull the last one says nothing of the present. */
  private boolean isOutdated(long now) {
    return now - periodEnd >= PERIOD_NANOS;
  }

  private synchronized void endPeriod(long now) {
    if (now - periodEnd < 0) {
      return;
    }
    boolean queueStands = quickest.getThenReset() > TOLERATED_DELAY_NANOS;
    if (refusing && !isOutdated(now)) {
      long step = Math.ceilDiv(limit, STEP_DIVISOR);
      int lowest = Math.ceilDiv(wholeLimit, LOWEST_LIMIT_DIVISOR);
      limit = Math.clamp(limit + (queueStands ? -step : step), lowest, wholeLimit);
    } else {
      limit = wholeLimit;
    }
    refusing = false;
    periodEnd = now + PERIOD_NANOS;
  }
}
