package dev.superstep.benchmarks.cache;

import com.codahale.metrics.MetricRegistry;
import com.google.common.collect.Lists;
import dev.superstep.broker.routing.Router;
import dev.superstep.broker.routing.RoutingSettings;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Three replicas behind a router, under a clock that the searches themselves advance. */
final class ReplicaSet implements AutoCloseable {
  static final List<String> NODES = List.of("node-1", "node-2", "node-3");

  private static final int IN_FLIGHT = 100;

  private final List<Replica> replicas = new ArrayList<>();
  private final @Nullable Router router;
  private final int searchesPerSecond;
  private long sent;

  /** With no routing settings, the replicas take turns. */
  ReplicaSet(
      Workload workload, long cacheBytes, @Nullable RoutingSettings routing, int searchesPerSecond)
      throws IOException {
    this.searchesPerSecond = searchesPerSecond;
    while (replicas.size() < NODES.size()) {
      replicas.add(workload.replica(cacheBytes));
    }
    if (routing == null) {
      router = null;
    } else {
      router = new Router(routing, this::now, new MetricRegistry());
      router.useSecret("a benchmark's secret".getBytes(StandardCharsets.UTF_8));
    }
  }

  /** Runs the searches, and returns the percentage that were cached. */
  double hitPercent(List<ShardQuery> searches) {
    long hits = 0;
    for (List<ShardQuery> some : Lists.partition(searches, IN_FLIGHT)) {
      for (CompletableFuture<ShardAnswer> answer : some.stream().map(this::send).toList()) {
        hits += answer.join().cached() ? 1 : 0;
      }
    }
    return 100.0 * hits / searches.size();
  }

  long meanEntries() {
    return replicas.stream().mapToLong(replica -> replica.gauge("entries")).sum() / NODES.size();
  }

  private CompletableFuture<ShardAnswer> send(ShardQuery search) {
    int chosen =
        router == null
            ? (int) (sent % NODES.size())
            : NODES.indexOf(router.route("bench", search.query()).order(NODES).getFirst());
    sent++;
    return replicas.get(chosen).shard().search(search);
  }

  private Instant now() {
    return Instant.ofEpochMilli(sent * 1000 / searchesPerSecond);
  }

  @Override
  public void close() {
    replicas.forEach(Replica::close);
  }
}
