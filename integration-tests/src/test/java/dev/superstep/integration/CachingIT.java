package dev.superstep.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.broker.routing.RoutingMode;
import dev.superstep.broker.routing.RoutingSettings;
import dev.superstep.v1.ClusterServiceGrpc;
import dev.superstep.v1.GetStatusRequest;
import dev.superstep.v1.Hit;
import dev.superstep.v1.RouteResponse;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.ShardReport;
import dev.superstep.v1.ShardRoute;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Routing and the result cache, as a client of a whole cluster sees them. */
class CachingIT {
  private static final List<String> NODES = List.of("node-1", "node-2", "node-3");
  private static final int HOT_RATE = 20;

  /** No interval ends during the test, and no hedge takes a search elsewhere. */
  private static final RoutingSettings STILL =
      RoutingSettings.defaults().withPeriod(Duration.ofDays(365));

  private static TestCluster cluster;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster =
        TestCluster.builder()
            .nodes(3)
            .brokers(2)
            .eachBroker(
                broker ->
                    broker.routing(STILL.withHotRate(HOT_RATE)).hedgeAfter(TestCluster.PATIENCE))
            .start(folder);
    cluster.create("fruit", 2, 3, "body:text");
    for (int i = 0; i < 80; i++) {
      put("old" + i, "apple" + " tree".repeat(i % 40) + (i % 2 == 0 ? " red" : " shoes"));
    }
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @Test
  void pearLeavesAppleCachedAndBetterAppleIsFound() {
    awaitCached(request("apple"));
    put("pear", "pear");
    assertThat(cached(cluster.client().search(request("apple").build()))).isTrue();

    put("best", "apple apple apple");
    SearchResponse answer = cluster.client().search(request("apple").build());
    assertThat(answer.getHits(0).getId()).isEqualTo("best");
    assertThat(answer.getHitsList())
        .isEqualTo(cluster.client().search(request("apple").setCache(false).build()).getHitsList());
  }

  @Test
  void spellingsOfOneQueryMeetOneCacheThroughEitherBroker() throws Exception {
    awaitCached(request("Red  Shoes"));
    SearchResponse answer = cluster.searches(2).search(request("shoes red").build());
    assertThat(cached(answer)).isTrue();

    RouteResponse route = cluster.client(2).route(request("red shoes").build());
    assertThat(route.getShardsList().stream().map(ShardRoute::getNode)).isEqualTo(nodes(answer));
    assertThat(route.getShardsList())
        .allSatisfy(
            shard -> {
              assertThat(shard.getReplicasList()).containsExactlyInAnyOrderElementsOf(NODES);
              assertThat(shard.getChangesInMillis()).isBetween(1L, shard.getIntervalMillis());
            });
    try (InputStream http =
        cluster.http("/v1/collections/fruit/route?query=SHOES+red").toURL().openStream()) {
      assertThat(new String(http.readAllBytes(), UTF_8))
          .contains("\"node\":\"" + nodes(answer).getFirst() + "\"");
    }
  }

  @Test
  void searchWithoutTheCacheNeitherReadsNorFillsIt() {
    SearchRequest.Builder request = request("tree -red");
    for (boolean cache : List.of(false, false, true)) {
      assertThat(cluster.client().search(request.setCache(cache).build()).getShardsList())
          .noneMatch(ShardReport::getCached);
    }
    assertThat(cluster.client().search(request.setCache(false).build()).getShardsList())
        .noneMatch(ShardReport::getCached);
  }

  @Test
  void laterPagesAreHits() {
    SearchRequest.Builder request = request("tree");
    SearchResponse page = cluster.client().search(request.build());
    for (int number = 2; number <= 7; number++) {
      page = cluster.client().search(request.setCursor(page.getCursor()).build());
      assertThat(page.getHitsCount()).isEqualTo(10);
    }
    assertThat(cached(page)).isTrue();
    assertThat(cached(cluster.client().search(request.clearCursor().setOffset(50).build())))
        .isTrue();
  }

  @Test
  void hotQueryGoesToEveryReplica() {
    Set<String> seen = new HashSet<>();
    await()
        .atMost(TestCluster.PATIENCE)
        .until(
            () -> {
              for (int i = 0; i < 3 * HOT_RATE; i++) {
                seen.addAll(nodes(cluster.searches(1).search(request("famous").build())));
              }
              return seen.containsAll(NODES);
            });
    assertThat(cluster.broker(1).metrics().counter("routing.hot_searches").getCount()).isPositive();
  }

  @Test
  void eachNodeIsProbedOncePerSecondHoweverManyAsk() {
    long start = System.nanoTime();
    long before = nodeCount("status.probes");
    for (int i = 0; i < 200; i++) {
      ClusterServiceGrpc.newBlockingStub(cluster.channel(1 + i % 2))
          .getStatus(GetStatusRequest.newBuilder().setAllowStale(true).build());
    }
    long periods = Duration.ofNanos(System.nanoTime() - start).toSeconds() + 2;
    assertThat(nodeCount("status.probes") - before).isLessThanOrEqualTo(NODES.size() * periods);
    assertThat(nodeCount("status.probes")).isPositive();
  }

  @Test
  void statusCountsTheWriteJustAcknowledged() {
    for (int i = 0; i < 5; i++) {
      long before = cluster.client().status().getCollections(0).getDocuments();
      put("counted" + i, "plum");
      assertThat(cluster.client().status().getCollections(0).getDocuments()).isEqualTo(before + 1);
    }
  }

  @Test
  void answersAreClearedWhenTheirIntervalEnds(@TempDir Path folder) throws Exception {
    RoutingSettings brief =
        STILL.withMode(RoutingMode.CLOCK).withPeriod(Duration.ofSeconds(1)).withClearCaches(true);
    try (TestCluster own = TestCluster.builder().eachBroker(b -> b.routing(brief)).start(folder)) {
      own.create("fruit", 1, 1, "body:text");
      SearchRequest apple = request("apple").build();
      for (boolean expected : List.of(true, false, true)) {
        await()
            .atMost(TestCluster.PATIENCE)
            .until(() -> cached(own.client().search(apple)) == expected);
      }
    }
  }

  @Test
  void answerAfterTimeOutIsWholeOnceTheShardHeals(@TempDir Path folder) throws Exception {
    try (TestCluster own = TestCluster.builder().nodes(3).asProcesses().start(folder)) {
      own.create("fruit", 2, 1, "body:text");
      for (int i = 0; i < 20; i++) {
        own.client().put("fruit", "a" + i, "{\"body\": \"apple" + " tree".repeat(i) + "\"}");
      }
      SearchRequest apple = request("apple").setLimit(20).setAllowPartial(true).build();
      String holder = own.client().route(apple).getShards(0).getNode();
      String pid = Files.readString(folder.resolve(holder + ".pid")).strip();

      signal("-STOP", pid);
      SearchResponse part = own.client().search(apple);
      assertThat(part.getPartial()).isTrue();
      assertThat(part.getHitsCount()).isLessThan(20);

      signal("-CONT", pid);
      SearchResponse whole =
          await()
              .atMost(TestCluster.PATIENCE)
              .until(() -> own.client().search(apple), answer -> !answer.getPartial());
      assertThat(whole.getHitsList())
          .isEqualTo(own.client().search(apple.toBuilder().setCache(false).build()).getHitsList())
          .extracting(Hit::getId)
          .hasSize(20);
    }
  }

  private static void signal(String signal, String pid) throws Exception {
    assertThat(new ProcessBuilder("sh", "-c", "kill \"$0\" \"$1\"", signal, pid).start().waitFor())
        .isZero();
  }

  private static void awaitCached(SearchRequest.Builder request) {
    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> cached(cluster.client().search(request.build())));
  }

  private static long nodeCount(String name) {
    return NODES.stream()
        .map(node -> cluster.node(node).metrics())
        .mapToLong((MetricRegistry metrics) -> metrics.counter(name).getCount())
        .sum();
  }

  private static void put(String id, String body) {
    cluster.client().put("fruit", id, "{\"body\": \"" + body + "\"}");
  }

  private static SearchRequest.Builder request(String query) {
    return SearchRequest.newBuilder().setCollection("fruit").setQuery(query);
  }

  private static boolean cached(SearchResponse answer) {
    return answer.getShardsList().stream().allMatch(ShardReport::getCached);
  }

  private static List<String> nodes(SearchResponse answer) {
    return answer.getShardsList().stream().map(ShardReport::getNode).toList();
  }
}
