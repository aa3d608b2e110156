package dev.superstep.node.shard;

import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.resultcache.Flight;
import dev.superstep.node.resultcache.Lookup;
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
  private final ReadBudget expansions;
  private final long startNanos;
  private final CompletableFuture<ShardAnswer> answer = new CompletableFuture<>();

  /** Set while this search is being solved for the result cache as well. */
  private volatile @Nullable Flight flight;

  SearchRead(ShardState state, ShardQuery query, ReadBudget expansions) {
    this.expansions = expansions;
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
    if (!state.results().serves(query)) {
      return new Slices(ShardSearch.begin(state.index(), query));
    }
    switch (state.results().lookup(query)) {
      case Lookup.Found found -> answer.complete(found.answer());
      case Lookup.Shared shared -> {
        var _ = shared.answer().whenComplete((same, _) -> adopt(same));
      }
      case Flight missed -> {
        flight = missed;
        return new Slices(ShardSearch.begin(state.index(), missed.query()));
      }
    }
    return null;
  }

  /** Takes an identical search's answer, or starts again if that one failed or was cancelled. */
  private void adopt(@Nullable ShardAnswer same) {
    if (same == null || same.approximate()) {
      state.solver().submit(this);
    } else {
      answer.complete(same);
    }
  }

  @Override
  public void fail(Throwable cause) {
    Flight missed = flight;
    if (missed != null) {
      missed.fail(cause);
    }
    answer.completeExceptionally(cause);
  }

  private final class Slices implements Scan<FastTrack> {
    private final ShardSearch search;
    private final long charged;
    private final List<ShardSearch.Worker> workers = new ArrayList<>(2);

    Slices(ShardSearch search) {
      this.search = search;
      ReadBudget.Claim claim = expansions.claim();
      try {
        claim.add(search.expansionBytes());
      } catch (RuntimeException e) {
        search.close();
        throw e;
      }
      charged = claim.charged();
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
      } finally {
        expansions.release(charged);
      }
      Flight missed = flight;
      answer.complete(missed == null ? result : missed.complete(result));
    }

    @Override
    public void abort() {
      expansions.release(charged);
      search.close();
    }
  }
}
