package dev.superstep.node.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A scan from its first quantum to its last.
 *
 * <p>Workers belong to seats, not to threads: the merger of a quantum has seat 0 and its helpers
 * the following ones. A scan that nobody helps thus keeps one local result, and one high threshold,
 * however often it changes threads.
 */
final class RunningScan<F> implements Turn {
  private final Read<F> read;
  private final Scan<F> scan;
  private final LongSupplier clock;
  private final List<Scan.Worker<F>> seats = new ArrayList<>(2);

  /** No slice is left, the caller wants no more, or one has failed. */
  private volatile boolean over;

  private volatile @Nullable Throwable failure;

  // The present quantum. Set before it opens to helpers; then guarded by the schedule's lock.
  private long deadline;
  private int merger;
  private int helpers;

  RunningScan(Read<F> read, Scan<F> scan, LongSupplier clock) {
    this.read = read;
    this.scan = scan;
    this.clock = clock;
  }

  void load() {
    try {
      scan.load();
    } catch (Throwable thrown) {
      stop(thrown);
    }
  }

  void startQuantum(int merger, long deadline) {
    this.merger = merger;
    this.deadline = deadline;
    helpers = 0;
  }

  boolean wantsHelp() {
    return !over && clock.getAsLong() - deadline < 0;
  }

  /** Gives a helper the next seat. */
  Turn.Help join(F fastTrack) {
    int seat = ++helpers;
    return new Turn.Help(() -> advance(seat, fastTrack), merger);
  }

  int helpers() {
    return helpers;
  }

  /** Ranks slices until the quantum or the scan is over; at least one, so that it always moves. */
  void advance(int seat, F fastTrack) {
    if (over) {
      return;
    }
    try {
      Scan.Worker<F> worker = worker(seat);
      do {
        if (!worker.advance(fastTrack) || scan.expired()) {
          over = true;
        }
      } while (wantsHelp());
    } catch (Throwable thrown) {
      stop(thrown);
    }
  }

  boolean isOver() {
    return over;
  }

  void stop(Throwable cause) {
    failure = cause;
    over = true;
  }

  /** Merges and answers. Every helper has left by now. */
  void finish() {
    Throwable cause = failure;
    try {
      if (cause == null) {
        scan.finish();
        return;
      }
      scan.abort();
    } catch (Throwable thrown) {
      cause = cause == null ? thrown : cause;
    }
    read.fail(cause);
  }

  private synchronized Scan.Worker<F> worker(int seat) {
    while (seats.size() <= seat) {
      seats.add(scan.worker());
    }
    return seats.get(seat);
  }
}
