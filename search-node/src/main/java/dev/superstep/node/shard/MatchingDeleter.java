package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.query.Query;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A delete by query, a page at a time: search, delete the hits in one write step, and repeat.
 *
 * <p>So it needs little memory, and reads go on between its pages. No other write of the shard
 * comes between them, so every replica removes the same documents.
 */
final class MatchingDeleter {
  static final int PAGE = 512;

  private static final long RETRY_MILLIS = 5;

  /** A node's own bound would make replicas disagree on whether the delete took place. */
  private static final ReadBudget UNBOUNDED = new ReadBudget("deletes by query", Long.MAX_VALUE);

  private final ShardState state;
  private final ShardQuery page;
  private final Function<List<String>, CompletableFuture<Void>> delete;
  private final CompletableFuture<WriteOutcome> outcome = new CompletableFuture<>();
  private long deleted;

  MatchingDeleter(
      ShardState state, Query query, Function<List<String>, CompletableFuture<Void>> delete) {
    this.state = state;
    this.delete = delete;
    Query unscored = new Query.Bool(List.of(), List.of(), List.of(), List.of(query));
    page = ShardQuery.top(unscored, PAGE).withCache(false);
  }

  CompletableFuture<WriteOutcome> run() {
    search();
    return outcome;
  }

  private void search() {
    SearchRead read = new SearchRead(state, page, UNBOUNDED);
    var _ = read.answer().whenComplete(this::searched);
    state.solver().submit(read);
  }

  private void searched(@Nullable ShardAnswer answer, @Nullable Throwable failure) {
    if (answer != null) {
      deletePage(answer.hits().stream().map(Hit::id).toList());
    } else if (failure instanceof SuperstepException e && e.code() == Code.RESOURCE_EXHAUSTED) {
      // The write is committed, so a full queue may delay it but not refuse it.
      CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS).execute(this::search);
    } else if (failure instanceof SuperstepException e && e.code() == Code.INVALID_ARGUMENT) {
      outcome.complete(WriteOutcome.rejected(e.code(), e.getMessage()));
    } else if (failure instanceof IllegalArgumentException e) {
      outcome.complete(WriteOutcome.rejected(Code.INVALID_ARGUMENT, "" + e.getMessage()));
    } else {
      outcome.completeExceptionally(failure);
    }
  }

  private void deletePage(List<String> ids) {
    deleted += ids.size();
    var _ =
        delete
            .apply(ids)
            .whenComplete(
                (_, failure) -> {
                  if (failure != null) {
                    outcome.completeExceptionally(failure);
                  } else if (ids.size() < PAGE) {
                    outcome.complete(WriteOutcome.deletedMatching(deleted));
                  } else {
                    search();
                  }
                });
  }
}
