package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.clicks.ClickIndex;
import dev.superstep.node.index.ShardIndex;
import dev.superstep.node.resultcache.ShardResults;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.solver.Read;
import dev.superstep.node.solver.Scan;
import dev.superstep.node.solver.Solver;
import dev.superstep.node.solver.Write;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a replica holds, and the way to it: the data is touched only in the solver's order. */
final class ShardState {
  private final Solver<FastTrack> solver;
  private final ShardIndex index;
  private final ShardResults results;
  private final ClickIndex clicks;
  private final AppliedBatches batches;

  private final AtomicInteger queuedWrites = new AtomicInteger();
  private volatile ShardSummary summary;
  private volatile long storedDocuments;
  private volatile @Nullable Throwable failure;
  private volatile boolean closed;

  ShardState(
      Solver<FastTrack> solver,
      ShardIndex index,
      ShardResults results,
      ClickIndex clicks,
      AppliedBatches batches) {
    this.solver = solver;
    this.index = index;
    this.results = results;
    this.clicks = clicks;
    this.batches = batches;
    summary = summarize(index);
    storedDocuments = index.storedCount();
  }

  Solver<FastTrack> solver() {
    return solver;
  }

  ShardIndex index() {
    return index;
  }

  ShardResults results() {
    return results;
  }

  ClickIndex clicks() {
    return clicks;
  }

  AppliedBatches batches() {
    return batches;
  }

  ShardSummary summary() {
    return summary;
  }

  /** {@link ShardIndex#storedCount} after the last step, for any thread. */
  long storedDocuments() {
    return storedDocuments;
  }

  void refreshSummary() {
    if (isUsable()) {
      summary = summarize(index);
      storedDocuments = index.storedCount();
    }
  }

  /**
   * An answer that needs no turn in the solver's queue, or null. Waking a solver thread would cost
   * more than all else that it takes. It passes no write, so the queue's order holds.
   */
  @Nullable ShardAnswer cachedAnswer(ShardQuery query) {
    return queuedWrites.get() == 0 && isUsable() ? results.peek(query) : null;
  }

  /** Queues a write, which must call {@link #writeApplied} once it has announced its changes. */
  void submit(Write write) {
    queuedWrites.incrementAndGet();
    solver.submit(write);
  }

  void writeApplied() {
    queuedWrites.decrementAndGet();
  }

  /** Queues a read that is too short to be sliced. */
  <T> CompletableFuture<T> read(Supplier<T> read) {
    CompletableFuture<T> result = new CompletableFuture<>();
    solver.submit(
        new Read<FastTrack>() {
          @Override
          public @Nullable Scan<FastTrack> begin() {
            checkUsable();
            result.complete(read.get());
            return null;
          }

          @Override
          public void fail(Throwable cause) {
            result.completeExceptionally(cause);
          }
        });
    return result;
  }

  /** Queues a task that runs between write steps, with nothing beside it. */
  <T> CompletableFuture<T> alone(Supplier<T> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    solver.runAlone(
        () -> {
          checkUsable();
          result.complete(task.get());
        },
        result::completeExceptionally);
    return result;
  }

  boolean isUsable() {
    return !closed && failure == null;
  }

  void checkUsable() {
    Throwable cause = failure;
    if (cause != null) {
      throw new SuperstepException(Code.UNAVAILABLE, "the replica has failed: " + cause, cause);
    }
    if (closed) {
      throw new SuperstepException(Code.UNAVAILABLE, "the replica is closed");
    }
  }

  /** Takes the replica out of use: a write is missing from it, or was applied in part. */
  synchronized void fail(Throwable cause) {
    if (isUsable()) {
      failure = cause;
    }
  }

  @Nullable Throwable failure() {
    return failure;
  }

  /** Closes the index between two steps, and refuses whatever is queued behind. */
  void close() {
    CompletableFuture<CompletableFuture<Void>> stopping = new CompletableFuture<>();
    solver.runAlone(
        () -> {
          closed = true;
          stopping.complete(index.stop());
        },
        stopping::completeExceptionally);
    // Here and not in a step: a merge may be waiting for the disk, and the other shards must go on.
    stopping.join().join();
    CompletableFuture<Void> done = new CompletableFuture<>();
    solver.runAlone(
        () -> {
          index.close();
          done.complete(null);
        },
        done::completeExceptionally);
    done.join();
    results.close();
  }

  private static ShardSummary summarize(ShardIndex index) {
    return new ShardSummary(index.documentCount(), index.sizeInBytes(), index.schema());
  }
}
