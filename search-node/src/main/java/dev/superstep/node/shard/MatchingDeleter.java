package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.query.Query;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.search.ShardSearch;
import dev.superstep.node.solver.Read;
import dev.superstep.node.solver.Scan;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * A delete by query, a page at a time: search, delete the hits in one write step, and repeat.
 *
 * <p>So it needs little memory, and reads go on between its pages. No other write of the shard
 * comes between them, so every replica removes the same documents. If its prefixes would take too
 * much memory on the whole shard, it goes through the shard in windows. It is never refused for
 * memory: a node's own bound would make replicas disagree on whether the delete took place.
 */
final class MatchingDeleter implements Read<FastTrack> {
  static final int PAGE = 512;

  private static final long RETRY_MILLIS = 5;

  /** This many deletes can search at once. One more share is left for their workers' buffers. */
  private static final int SIDE_BY_SIDE = 2;

  private final ShardState state;
  private final ShardQuery page;
  private final MemoryBudget budget;
  private final Function<List<String>, CompletableFuture<Void>> delete;
  private final CompletableFuture<WriteOutcome> outcome = new CompletableFuture<>();
  private long deleted;

  /** No document before this sequence matches any more. */
  private long from;

  MatchingDeleter(
      ShardState state,
      Query query,
      MemoryBudget budget,
      Function<List<String>, CompletableFuture<Void>> delete) {
    this.state = state;
    this.budget = budget;
    this.delete = delete;
    Query unscored = new Query.Bool(List.of(), List.of(), List.of(), List.of(query));
    page = ShardQuery.top(unscored, PAGE).withCache(false);
  }

  CompletableFuture<WriteOutcome> run() {
    search();
    return outcome;
  }

  private void search() {
    state.solver().submit(this);
  }

  @Override
  public Scan<FastTrack> begin() {
    state.checkUsable();
    ShardSearch search =
        ShardSearch.beginAt(state.index(), page, from, budget.limit() / (SIDE_BY_SIDE + 1));
    OptionalLong next = search.nextSequence();
    MemoryBudget.Claim working = budget.claim();
    if (!working.tryAdd(Math.min(search.expansionBytes(), budget.limit()))) {
      search.close();
      throw new CrowdedOutException("other deletes by query hold the memory");
    }
    return new SearchScan(
        state,
        search,
        working,
        () -> false,
        answer -> deletePage(answer.hits().stream().map(Hit::id).toList(), next));
  }

  @Override
  public void fail(Throwable failure) {
    if (failure instanceof SuperstepException e && e.code() == Code.RESOURCE_EXHAUSTED) {
      // The write is committed, so a full queue or budget may delay it but not refuse it.
      CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS).execute(this::search);
    } else if (failure instanceof SuperstepException e && e.code() == Code.INVALID_ARGUMENT) {
      outcome.complete(WriteOutcome.rejected(e.code(), e.getMessage()));
    } else if (failure instanceof IllegalArgumentException e) {
      outcome.complete(WriteOutcome.rejected(Code.INVALID_ARGUMENT, "" + e.getMessage()));
    } else {
      outcome.completeExceptionally(failure);
    }
  }

  private void deletePage(List<String> ids, OptionalLong nextWindow) {
    deleted += ids.size();
    var _ =
        delete
            .apply(ids)
            .whenComplete(
                (_, failure) -> {
                  if (failure != null) {
                    outcome.completeExceptionally(failure);
                  } else if (ids.size() == PAGE) {
                    search();
                  } else if (nextWindow.isPresent()) {
                    from = nextWindow.getAsLong();
                    search();
                  } else {
                    outcome.complete(WriteOutcome.deletedMatching(deleted));
                  }
                });
  }
}
