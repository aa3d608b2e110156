package dev.superstep.node.search;

import dev.superstep.common.ranking.Statistics;
import dev.superstep.common.ranking.Weights;
import dev.superstep.common.search.FacetCounts;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.HitOrder;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.index.IndexView;
import dev.superstep.node.index.PartView;
import dev.superstep.node.index.ShardIndex;
import dev.superstep.node.index.postings.Runs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One search of one shard, which any number of threads can share.
 *
 * <p>{@link #begin} is a read of the index and pins its state. Each thread then takes a {@link
 * Worker} and advances it until no slice is left. Write steps may run between slices, though never
 * beside one. One thread gathers the workers with {@link #finish}.
 */
public final class ShardSearch implements AutoCloseable {
  /** Longer slices prune better; this many runs' bounds fill a first-level cache. */
  private static final int MAX_SLICE_RUNS = 1 << 14;

  /** A slice is only shorter than this where its documents are very costly to match. */
  private static final int MIN_SLICE_RUNS = 1 << 6;

  /** Each term keeps a table by run, and together they should stay in the core's cache. */
  private static final int MAX_TRACK_RUNS = 1 << 16;

  /** About a millisecond's work, so that a long query often makes way for others. */
  private static final long SLICE_COST = 1 << 18;

  private final ShardQuery query;
  private final IndexView view;
  private final QueryTerms terms;
  private final Weights weights;
  private final long cost;
  private final Threshold threshold = new Threshold();
  private final AtomicInteger claimed = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();
  private int sliceRuns;

  private ShardSearch(ShardIndex index, IndexView view, ShardQuery query) {
    this.query = query;
    this.view = view;
    terms = new QueryTerms(index, view, query.query());
    Weights given = query.weights();
    weights = given != null ? given : Weights.of(terms.statistics());
    boolean readsEveryMatch = !query.sort().isEmpty() || !query.facets().isEmpty();
    cost = terms.cost() + (readsEveryMatch ? terms.documentCount() : 0);
    int fitting =
        Math.clamp(MAX_TRACK_RUNS / Math.max(1, terms.leafCount()), MIN_SLICE_RUNS, MAX_SLICE_RUNS);
    sliceRuns = Math.clamp(Math.ceilDiv(runCount(), 1 + cost / SLICE_COST), 1, fitting);
  }

  public static ShardSearch begin(ShardIndex index, ShardQuery query) {
    IndexView view = index.view();
    try {
      return new ShardSearch(index, view, query);
    } catch (RuntimeException e) {
      view.close();
      throw e;
    }
  }

  /** Runs a whole search on the calling thread. */
  public static ShardAnswer solve(ShardIndex index, ShardQuery query, FastTrack track) {
    try (ShardSearch search = begin(index, query)) {
      Worker worker = search.worker();
      boolean more = true;
      while (more) {
        more = worker.advance(track);
      }
      return search.finish(List.of(worker));
    }
  }

  /** The shard's statistics for the scored terms. */
  public Statistics statistics() {
    return terms.statistics();
  }

  public Weights weights() {
    return weights;
  }

  /** About how many postings it will touch, at a nanosecond or two each. */
  public long cost() {
    return cost;
  }

  /** The most heap that it will hold for its prefixes and keyword ranges. */
  public long expansionBytes() {
    return terms.expansionBytes();
  }

  /** Whether its posting lists can be read without waiting for the disk. */
  public boolean resident() {
    return terms.areResident();
  }

  /** Blocks until its posting lists have been read from disk. Any thread may call this. */
  public void load() {
    terms.load();
  }

  /**
   * Makes at least that many slices if the shard is large enough. Call it before any worker runs.
   */
  public void divide(int shares) {
    sliceRuns = Math.min(sliceRuns, Math.max(MIN_SLICE_RUNS, Math.ceilDiv(runCount(), shares)));
  }

  private int runCount() {
    return Runs.covering((int) terms.documentCount());
  }

  public Worker worker() {
    return new Worker();
  }

  /** Gathers what the workers found. The answer is approximate if slices are left. */
  public ShardAnswer finish(List<Worker> workers) {
    List<Hit> hits = List.of();
    List<FacetCounts> facets =
        new ArrayList<>(Collections.nCopies(query.facets().size(), new FacetCounts(Map.of())));
    long counted = 0;
    for (Worker worker : workers) {
      if (worker.ranker != null) {
        hits = merge(hits, worker.ranker.hits());
      }
      if (worker.tally != null) {
        counted += worker.tally.total();
        List<FacetCounts> own = worker.tally.facetCounts();
        for (int i = 0; i < own.size(); i++) {
          facets.set(i, facets.get(i).plus(own.get(i)));
          Tally.checkSize(query.facets().get(i), facets.get(i).counts());
        }
      }
    }
    boolean approximate = claimed.get() < sliceCount();
    boolean allAreHits = hits.size() < query.limit() && query.after() == null;
    return new ShardAnswer(
        hits,
        query.count() ? counted : hits.size(),
        !approximate && (query.count() || allAreHits),
        facets,
        statistics(),
        approximate,
        false);
  }

  private List<Hit> merge(List<Hit> some, List<Hit> others) {
    if (some.isEmpty()) {
      return others;
    }
    List<Hit> all = new ArrayList<>(some);
    all.addAll(others);
    all.sort(HitOrder.of(query.sort()));
    return all.subList(0, Math.min(all.size(), query.limit()));
  }

  private int sliceCount() {
    int count = 0;
    for (PartView part : view.parts()) {
      count += sliceCount(part);
    }
    return count;
  }

  private int sliceCount(PartView part) {
    return Math.ceilDiv(Runs.covering(part.size()), sliceRuns);
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      view.close();
    }
  }

  /** One thread's share of a search. */
  public final class Worker {
    private final @Nullable Ranker ranker;
    private final @Nullable Tally tally;

    // The part of the last slice, the number of slices before that part, and the query on it.
    private int partIndex;
    private int slicesBefore;
    private int builtFor = -1;
    private @Nullable Clause root;

    private Worker() {
      // No shard returns more hits than it has documents, however many are asked for.
      int limit = (int) Math.min(query.limit(), terms.documentCount());
      if (limit == 0) {
        ranker = null;
      } else if (query.sort().isEmpty()) {
        ranker = new ScoreRanker(view, limit, query.after(), threshold);
      } else {
        ranker = new SortRanker(query.sort(), limit, query.after());
      }
      tally = query.count() || !query.facets().isEmpty() ? new Tally(query.facets()) : null;
    }

    /** Claims one slice and searches it. Returns false if there was none. */
    public boolean advance(FastTrack track) {
      int number = claimed.getAndIncrement();
      List<PartView> parts = view.parts();
      while (partIndex < parts.size()
          && number >= slicesBefore + sliceCount(parts.get(partIndex))) {
        slicesBefore += sliceCount(parts.get(partIndex++));
      }
      if (partIndex == parts.size()) {
        return false;
      }
      PartView part = parts.get(partIndex);
      if (builtFor != partIndex) {
        root = new ClauseBuilder(terms, weights, partIndex, part.part()).build(query.query(), 1);
        builtFor = partIndex;
      }
      if (root != null) {
        int firstRun = (number - slicesBefore) * sliceRuns;
        search(
            root,
            new Slice(
                part, firstRun, Math.min(sliceRuns, Runs.covering(part.size()) - firstRun), track));
      }
      return true;
    }

    private void search(Clause clause, Slice slice) {
      slice.track().reset();
      clause.open(slice);
      if (ranker != null) {
        ranker.rank(clause, slice);
      }
      if (tally != null) {
        tally.count(clause, slice);
      }
    }
  }
}
