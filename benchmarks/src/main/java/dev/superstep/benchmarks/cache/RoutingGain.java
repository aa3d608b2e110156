package dev.superstep.benchmarks.cache;

import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.broker.routing.RoutingSettings;
import dev.superstep.common.search.ShardQuery;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Hashed routing, with its default settings and its interval changes, beside round-robin: three
 * replicas whose caches hold about a twentieth of the queries each. The first fifth of the traffic
 * only warms the caches.
 */
final class RoutingGain implements Section {
  private static final int QUERIES = 20_000;
  private static final int SEARCHES = 100_000;
  private static final int SEARCHES_PER_SECOND = 1_000;
  private static final long CACHE_BYTES = 4 << 20;

  @Override
  public void run(Workload workload, Report report) throws IOException {
    List<ShardQuery> queries = HitRates.firstPages(workload.distinct(QUERIES));
    for (double exponent : List.of(0.5, 0.75, 1.0)) {
      report.add(
          compare("routing-zipf-" + exponent, workload, Zipf.draw(queries, exponent, SEARCHES)));
    }
    report.add(compare("routing-log-order", workload, HitRates.firstPages(workload.log())));
  }

  private static Row compare(String name, Workload workload, List<ShardQuery> searches)
      throws IOException {
    List<ShardQuery> warming = searches.subList(0, searches.size() / 5);
    List<ShardQuery> measured = searches.subList(warming.size(), searches.size());
    double roundRobin;
    try (ReplicaSet replicas = new ReplicaSet(workload, CACHE_BYTES, null, SEARCHES_PER_SECOND)) {
      double _ = replicas.hitPercent(warming);
      roundRobin = replicas.hitPercent(measured);
    }
    try (ReplicaSet replicas =
        new ReplicaSet(workload, CACHE_BYTES, RoutingSettings.defaults(), SEARCHES_PER_SECOND)) {
      double _ = replicas.hitPercent(warming);
      double hashed = replicas.hitPercent(measured);
      long entries = replicas.meanEntries();
      return new Row(name)
          .ratio(hashed / roundRobin)
          .with("hitPercent", hashed)
          .with("roundRobin", roundRobin)
          .with(
              "bestPossible",
              bestPossible(searches, warming.size(), entries * ReplicaSet.NODES.size()))
          .with("entriesPerReplica", entries);
    }
  }

  /** Belady's rule, which knows the future, on one cache as large as all the replicas' together. */
  private static double bestPossible(List<ShardQuery> searches, int warming, long entries) {
    int[] nextUse = new int[searches.size()];
    Map<ShardQuery, Integer> later = new HashMap<>();
    for (int i = searches.size() - 1; i >= 0; i--) {
      Integer next = later.put(searches.get(i), i);
      nextUse[i] = next == null ? -1 : next;
    }
    NavigableSet<Integer> keptFor = new TreeSet<>();
    long hits = 0;
    for (int i = 0; i < nextUse.length; i++) {
      hits += keptFor.remove(i) && i >= warming ? 1 : 0;
      if (nextUse[i] >= 0 && keptFor.add(nextUse[i]) && keptFor.size() > entries) {
        keptFor.removeLast();
      }
    }
    return 100.0 * hits / (searches.size() - warming);
  }
}
