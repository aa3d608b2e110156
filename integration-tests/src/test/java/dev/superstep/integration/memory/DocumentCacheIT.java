package dev.superstep.integration.memory;

import static dev.superstep.integration.TestCluster.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.superstep.broker.documentcache.DocumentCacheSettings;
import dev.superstep.client.SuperstepClient;
import dev.superstep.integration.TestCluster;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.Hit;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.Write;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentCacheIT {
  private static final int CACHE_BYTES = 200_000;

  @TempDir Path folder;

  @ParameterizedTest(name = "in memcached: {0}")
  @ValueSource(booleans = {false, true})
  void noBrokerReturnsADocumentThatWasReplacedDeletedOrDropped(boolean shared) throws Exception {
    try (Memcached memcached = shared ? new Memcached() : null;
        TestCluster cluster = start(memcached)) {
      SuperstepClient writer = cluster.client(1);
      writer.put("books", "1", book("first"));
      writer.pin("books", List.of("1"));
      assertCachedEverywhere(cluster, book("first"));

      // The same id, version and sequence as before: only the collection's identity differs.
      writer.dropCollection("books");
      cluster.create("books", 2, 1, "title:text");
      writer.put("books", "1", book("recreated"));
      assertCachedEverywhere(cluster, book("recreated"));

      writer.put("books", "1", book("replaced"));
      assertCachedEverywhere(cluster, book("replaced"));

      writer.delete("books", "1");
      for (SuperstepClient reader : readers(cluster)) {
        assertThat(reader.search("books", "book").getHitsList()).isEmpty();
        assertThatThrownBy(() -> reader.get("books", "1")).hasMessageContaining("NOT_FOUND");
      }

      // Versions start again from 1 after a delete.
      writer.put("books", "1", book("returned"));
      assertCachedEverywhere(cluster, book("returned"));
    }
  }

  @Test
  void pinnedDocumentsOutlastAScanOnEveryBrokerUntilUnpinned() throws Exception {
    try (TestCluster cluster = start(null)) {
      load(cluster, 2_000);
      assertThat(cluster.client(1).pin("books", List.of("7", "none")).getMissingList())
          .containsExactly("none");
      assertThat(cluster.client(2).pins("books")).containsExactly("7", "none");
      cluster.client(2).get("books", "7");
      for (int broker = 1; broker <= 2; broker++) {
        assertThat(survivesAScan(cluster, broker, "7")).isTrue();
      }
      cluster.client(2).unpin("books", List.of("7"));
      assertThat(cluster.client(1).pins("books")).containsExactly("none");
      assertThat(permanentBytes(cluster, 1) + permanentBytes(cluster, 2)).isZero();
    }
  }

  @Test
  void killingMemcachedUnderLoadFailsNoRequest() throws Exception {
    try (Memcached memcached = new Memcached();
        TestCluster cluster = start(memcached)) {
      load(cluster, 100);
      var answered = new AtomicInteger();
      var stop = new AtomicBoolean();
      List<CompletableFuture<Void>> load =
          IntStream.range(0, 4)
              .mapToObj(
                  reader ->
                      CompletableFuture.runAsync(
                          () -> searchUntil(stop, cluster, 1 + reader % 2, answered),
                          Thread::startVirtualThread))
              .toList();
      try {
        await().atMost(PATIENCE).until(() -> hits(cluster, 1) > 50 && hits(cluster, 2) > 50);
        memcached.kill();
        int beforeKill = answered.get();
        await().atMost(PATIENCE).until(() -> answered.get() > beforeKill + 200);
        long beforeReturn = hits(cluster, 1);
        memcached.start();
        await().atMost(PATIENCE).until(() -> hits(cluster, 1) > beforeReturn + 50);
      } finally {
        stop.set(true);
        load.forEach(CompletableFuture::join);
      }
    }
  }

  /** Over a bare channel, where no retry could hide a failure. */
  private static void searchUntil(
      AtomicBoolean stop, TestCluster cluster, int broker, AtomicInteger answered) {
    while (!stop.get()) {
      int id = answered.incrementAndGet() % 100;
      var request = SearchRequest.newBuilder().setCollection("books").setQuery("n" + id).build();
      assertThat(cluster.searches(broker).search(request).getHitsList())
          .extracting(Hit::getDocument)
          .containsExactly(book("n" + id));
    }
  }

  private TestCluster start(Memcached memcached) throws Exception {
    var settings =
        new DocumentCacheSettings(
            CACHE_BYTES, memcached == null ? List.of() : List.of(memcached.address()));
    TestCluster cluster =
        TestCluster.builder()
            .brokers(2)
            .eachBroker(broker -> broker.documentCache(settings))
            .start(folder);
    cluster.create("books", 2, 1, "title:text");
    return cluster;
  }

  private static void load(TestCluster cluster, int count) {
    BulkRequest.Builder bulk = BulkRequest.newBuilder().setCollection("books");
    for (int id = 0; id < count; id++) {
      bulk.addWrites(Write.newBuilder().setId(Integer.toString(id)).setDocument(book("n" + id)));
    }
    assertThat(cluster.client().bulk(bulk.build()).getWritten()).isEqualTo(count);
  }

  /** A client of each broker that knows of all the writes so far. */
  private static List<SuperstepClient> readers(TestCluster cluster) {
    cluster.client(2).observe("books", cluster.client(1).token("books"));
    return List.of(cluster.client(1), cluster.client(2));
  }

  /** Checks every answer, the first included, until each broker has served it from its cache. */
  private static void assertCachedEverywhere(TestCluster cluster, String expected) {
    for (int broker = 1; broker <= 2; broker++) {
      int number = broker;
      SuperstepClient reader = readers(cluster).get(broker - 1);
      await()
          .atMost(PATIENCE)
          .until(
              () -> {
                long before = hits(cluster, number);
                assertThat(reader.get("books", "1").getDocument()).isEqualTo(expected);
                assertThat(reader.search("books", "book").getHits(0).getDocument())
                    .isEqualTo(expected);
                return hits(cluster, number) == before + 2;
              });
    }
  }

  private static boolean survivesAScan(TestCluster cluster, int broker, String id) {
    var everything =
        SearchRequest.newBuilder().setCollection("books").setQuery("book -n" + id).setLimit(2_000);
    assertThat(cluster.client(broker).search(everything.build()).getHitsCount()).isEqualTo(1_999);
    assertThat(cluster.broker(broker).metrics().counter("document_cache.evictions").getCount())
        .isGreaterThan(1_000);
    long before = hits(cluster, broker);
    cluster.client(broker).search("books", "n" + id);
    return hits(cluster, broker) > before;
  }

  private static long hits(TestCluster cluster, int broker) {
    return cluster.broker(broker).metrics().counter("document_cache.hits").getCount();
  }

  private static long permanentBytes(TestCluster cluster, int broker) {
    return (Long)
        cluster
            .broker(broker)
            .metrics()
            .gauge("document_cache.used_bytes{tier=\"permanent\"}")
            .getValue();
  }

  private static String book(String word) {
    return "{\"title\": \"book " + word + "\"}";
  }
}
