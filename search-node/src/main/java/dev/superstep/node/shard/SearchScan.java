package dev.superstep.node.shard;

import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.search.ShardSearch;
import dev.superstep.node.solver.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A search that has begun, as slices for the solver. */
final class SearchScan implements Scan<FastTrack> {
  private final ShardState state;
  private final ShardSearch search;
  private final MemoryBudget.Claim working;
  private final BooleanSupplier expired;
  private final Consumer<ShardAnswer> onAnswer;
  private final List<ShardSearch.Worker> workers = new ArrayList<>(2);

  /** Takes over the search, and the claim for the memory that it works with. */
  SearchScan(
      ShardState state,
      ShardSearch search,
      MemoryBudget.Claim working,
      BooleanSupplier expired,
      Consumer<ShardAnswer> onAnswer) {
    this.state = state;
    this.search = search;
    this.working = working;
    this.expired = expired;
    this.onAnswer = onAnswer;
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
    return fastTrack -> {
      boolean more = state.isUsable() && worker.advance(fastTrack);
      long growth = worker.takeGrowth();
      if (growth > 0) {
        hold(growth);
      }
      return more;
    };
  }

  /**
   * How many threads keep hits depends on the moment, so that may delay a search but must not make
   * it invalid. One that needs more than the whole budget takes all of it, and runs alone.
   */
  private synchronized void hold(long bytes) {
    if (!working.tryAdd(Math.min(bytes, working.roomAlone()))) {
      throw new CrowdedOutException(
          "the node is overloaded: it has no memory left for ranking hits");
    }
  }

  @Override
  public boolean expired() {
    return expired.getAsBoolean();
  }

  @Override
  public void finish() {
    ShardAnswer result;
    try (search;
        working) {
      state.checkUsable();
      result = search.finish(workers);
    }
    onAnswer.accept(result);
  }

  @Override
  public void abort() {
    working.close();
    search.close();
  }
}
