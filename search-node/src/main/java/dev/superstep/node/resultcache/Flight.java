package dev.superstep.node.resultcache;

import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A miss. Its holder must begin to solve {@link #query} before the next write, and end with {@link
 * #complete} or {@link #fail}.
 */
public final class Flight implements Lookup {
  private final ShardResults results;
  private final CompletableFuture<ShardAnswer> shared = new CompletableFuture<>();
  private final AtomicBoolean ended = new AtomicBoolean();
  private final ShardQuery solved;
  final EntryKey key;
  final ShardQuery asked;
  final Miss cause;
  private final boolean fills;

  /** How many changes the shard had seen when the solving began. */
  final long epoch;

  Flight(
      ShardResults results,
      EntryKey key,
      ShardQuery asked,
      ShardQuery solved,
      boolean fills,
      long epoch,
      Miss cause) {
    this.results = results;
    this.key = key;
    this.asked = asked;
    this.solved = solved;
    this.fills = fills;
    this.epoch = epoch;
    this.cause = cause;
  }

  /** What to solve: the search, perhaps deeper than it was asked. */
  public ShardQuery query() {
    return solved;
  }

  /** Takes the answer to {@link #query}, and returns the answer to the search as it was asked. */
  public ShardAnswer complete(ShardAnswer answer) {
    ShardAnswer page = fills ? Pages.cut(answer, asked) : answer;
    if (ended.compareAndSet(false, true)) {
      try {
        if (fills && !answer.approximate()) {
          results.store(this, answer);
        }
      } finally {
        results.landed(this);
        shared.complete(page);
      }
    }
    return page;
  }

  /** Gives the search up. Does nothing once it has ended. */
  public void fail(Throwable failure) {
    if (ended.compareAndSet(false, true)) {
      results.landed(this);
      shared.completeExceptionally(failure);
    }
  }

  /** Whether this flight's answer is also that of a search with the same key. */
  boolean answers(ShardQuery other, long now) {
    return epoch == now
        && asked.limit() == other.limit()
        && Objects.equals(asked.after(), other.after())
        && Objects.equals(asked.weights(), other.weights());
  }

  Lookup.Shared share() {
    return new Lookup.Shared(shared.thenApply(Pages::asCached));
  }
}
