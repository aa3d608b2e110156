package dev.superstep.node.shard;

import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.search.ShardSearch;
import dev.superstep.node.solver.Read;
import dev.superstep.node.solver.Scan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A search on its way through the solver. Its time budget runs from when it is made. */
final class SearchRead implements Read<FastTrack> {
  private final ShardState state;
  private final ShardQuery query;
  private final long startNanos;
  private final CompletableFuture<ShardAnswer> answer = new CompletableFuture<>();

  SearchRead(ShardState state, ShardQuery query) {
    this.state = state;
    this.query = query;
    startNanos = query.budget() == null ? 0 : System.nanoTime();
  }

  CompletableFuture<ShardAnswer> answer() {
    return answer;
  }

  @Override
  public @Nullable Scan<FastTrack> begin() {
    if (answer.isDone()) {
      return null;
    }
    state.checkUsable();
    return new Slices(ShardSearch.begin(state.index(), query));
  }

  @Override
  public void fail(Throwable cause) {
    answer.completeExceptionally(cause);
  }

  private final class Slices implements Scan<FastTrack> {
    private final ShardSearch search;
    private final List<ShardSearch.Worker> workers = new ArrayList<>(2);

    Slices(ShardSearch search) {
      this.search = search;
    }

    @Override
    public long cost() {
      return search.cost();
    }

    @Override
    public boolean resident() {
      return search.resident();
    }

    @Override
    public void load() {
      state.checkUsable();
      search.load();
    }

    @Override
    public void divide(int threads) {
      search.divide(threads);
    }

    @Override
    public Worker<FastTrack> worker() {
      state.checkUsable();
      ShardSearch.Worker worker = search.worker();
      workers.add(worker);
      return fastTrack -> state.isUsable() && worker.advance(fastTrack);
    }

    @Override
    public boolean expired() {
      Duration budget = query.budget();
      return answer.isDone()
          || (budget != null
              && System.nanoTime() - startNanos >= TimeUnit.NANOSECONDS.convert(budget));
    }

    @Override
    public void finish() {
      ShardAnswer result;
      try (search) {
        state.checkUsable();
        result = search.finish(workers);
      }
      answer.complete(result);
    }

    @Override
    public void abort() {
      search.close();
    }
  }
}
