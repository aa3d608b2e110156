package dev.superstep.benchmarks.cache;

import com.codahale.metrics.MetricRegistry;
import com.google.common.collect.Lists;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.blockcache.Policy;
import dev.superstep.node.shard.Engine;
import dev.superstep.node.shard.EngineSettings;
import dev.superstep.node.shard.Shard;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The block cache's policies on the whole corpus, with the log in its own order as top-10 unions.
 * The first fifth of the log warms the cache. Sizes are shares of all the blocks that the log
 * reads.
 */
final class PolicySection implements Section {
  private static final long UNBOUNDED_BYTES = 2L << 30;
  private static final int[] SIZE_PERCENTS = {5, 10, 25, 50};
  private static final int IN_FLIGHT = 64;
  private static final double MEGABYTE = 1 << 20;

  /** One run of the log. */
  private record Replay(double hitPercent, long usedBytes, List<Integer> answers) {}

  @Override
  public void run(Workload workload, Report report) throws IOException {
    Path checkpoint = index(workload);
    List<ShardQuery> log =
        workload.log().stream().map(query -> ShardQuery.top(query, 10).withCache(false)).toList();
    Replay unbounded = replay(workload, checkpoint, log, UNBOUNDED_BYTES, Policy.LRU);
    for (int percent : SIZE_PERCENTS) {
      long bytes = unbounded.usedBytes() * percent / 100;
      Map<Policy, Double> hits = new EnumMap<>(Policy.class);
      long mismatches = 0;
      for (Policy policy : Policy.values()) {
        Replay replay = replay(workload, checkpoint, log, bytes, policy);
        hits.put(policy, replay.hitPercent());
        for (int i = 0; i < log.size(); i++) {
          mismatches += replay.answers().get(i).equals(unbounded.answers().get(i)) ? 0 : 1;
        }
      }
      report.add(
          new Row("block-policies-" + percent + "percent")
              .ratio(
                  Objects.requireNonNull(hits.get(Policy.DEFAULT))
                      / Objects.requireNonNull(hits.get(Policy.LRU)))
              .with("cacheMb", (double) bytes / MEGABYTE)
              .with("lru", Objects.requireNonNull(hits.get(Policy.LRU)))
              .with("landlord", Objects.requireNonNull(hits.get(Policy.LANDLORD)))
              .with("staticDynamic", Objects.requireNonNull(hits.get(Policy.STATIC_DYNAMIC)))
              .with("unbounded", unbounded.hitPercent())
              .mismatches(mismatches));
    }
  }

  private static Path index(Workload workload) throws IOException {
    Path checkpoint = workload.newFolder();
    try (Replica replica = new Replica(workload.newFolder(), null, 0)) {
      workload.corpus().forEachBatch(10_000, replica::putAll);
      replica.shard().tidy().join();
      replica.shard().checkpoint(checkpoint).join();
    }
    return checkpoint;
  }

  private static Replay replay(
      Workload workload, Path checkpoint, List<ShardQuery> log, long bytes, Policy policy)
      throws IOException {
    var metrics = new MetricRegistry();
    EngineSettings settings =
        EngineSettings.defaults()
            .withThreads(1)
            .withBlockCacheBytes(bytes)
            .withBlockCachePolicy(policy);
    try (var engine = new Engine(settings, metrics);
        Shard shard = engine.open(workload.newFolder(), checkpoint)) {
      List<Integer> answers = new ArrayList<>();
      search(shard, log.subList(0, log.size() / 5), answers);
      long hits = -metrics.counter("block_cache.hits").getCount();
      long misses = -metrics.counter("block_cache.misses").getCount();
      search(shard, log.subList(log.size() / 5, log.size()), answers);
      hits += metrics.counter("block_cache.hits").getCount();
      misses += metrics.counter("block_cache.misses").getCount();
      var used = (Number) metrics.gauge("block_cache.used_bytes").getValue();
      return new Replay(
          100.0 * (double) hits / (double) (hits + misses), used.longValue(), answers);
    }
  }

  private static void search(Shard shard, List<ShardQuery> queries, List<Integer> answers) {
    for (List<ShardQuery> group : Lists.partition(queries, IN_FLIGHT)) {
      for (var answer : group.stream().map(shard::search).toList()) {
        answers.add(answer.join().hits().hashCode());
      }
    }
  }
}
