package dev.superstep.integration.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.codahale.metrics.MetricFilter;
import com.codahale.metrics.MetricRegistry;
import dev.superstep.broker.documentcache.DocumentCache;
import dev.superstep.broker.documentcache.DocumentCacheSettings;
import dev.superstep.broker.documentcache.DocumentKey;
import dev.superstep.common.search.StoredDocument;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemcachedTiersIT {
  private final MetricRegistry metrics = new MetricRegistry();

  @Test
  void brokersShareDocumentsWhateverTheirIdsHold() {
    try (var first = new Memcached();
        var second = new Memcached();
        var writer = cache(64 << 20, first, second);
        var reader = cache(64 << 20, first, second)) {
      for (String id : List.of("plain", "two words\r\nand a line", "é".repeat(256))) {
        store(writer, document(id, 999_999));
        eventually(() -> document(id, 999_999).equals(read(reader, id)));
      }
    }
  }

  @Test
  void aScanLeavesPinnedAndPopularDocumentsInMemcachedAndDeletesItsOwn() {
    try (var server = new Memcached();
        var cache = cache(100_000, server)) {
      cache.follow(Map.of("uid", Set.of("pinned")));
      store(cache, document("pinned", 600));
      store(cache, document("popular", 600));
      read(cache, "popular");
      for (int i = 0; i < 1_000; i++) {
        cache.put("uid", 0, document("scanned" + i, 600));
      }
      eventually(() -> read(cache, "scanned999") != null);
      eventually(() -> read(cache, "pinned") != null && read(cache, "popular") != null);
      assertThat(read(cache, "scanned0")).isNull();
    }
  }

  @Test
  void aHungOrDeadServerIsAMissAndANewOneIsUsedAgain() throws Exception {
    try (var server = new Memcached();
        var cache = cache(100_000, server)) {
      store(cache, document("a", 10));
      server.pause();
      assertThat(read(cache, "a")).isNull();
      server.kill();
      assertThat(read(cache, "a")).isNull();
      server.start();
      store(cache, document("a", 10));
    }
  }

  @Test
  void aDocumentOverTheItemLimitIsNotCountedAndEvictsNothing() {
    int limit = 128 << 10;
    try (var server = new Memcached("--max-item-size=" + limit, "-o", "slab_chunk_max=16384");
        var cache = cache(300_000, server)) {
      cache.follow(Map.of("uid", Set.of()));
      List<StoredDocument> fitting = List.of(document("a", 100_000), document("b", 100_000));
      fitting.forEach(document -> store(cache, document));

      cache.put("uid", 0, document("over", limit + 1)).join();
      // Under the limit by itself, but not with its key and memcached's own header.
      cache.put("uid", 0, document("barely", limit - 50)).join();

      assertThat(usedBytes()).isEqualTo(fitting.stream().mapToLong(DocumentCache::weigh).sum());
      fitting.forEach(document -> eventually(() -> document.equals(read(cache, document.id()))));
      store(cache, document("small", 10));
    }
  }

  @Test
  void onlyWhatAFullServerTookIsCounted() {
    try (var server = new Memcached("--memory-limit=2", "--disable-evictions");
        var cache = cache(64 << 20, server)) {
      store(cache, document("10", 200_000));
      List<String> ids = IntStream.range(10, 50).mapToObj(Integer::toString).toList();
      cache.follow(Map.of("uid", Set.copyOf(ids)));
      ids.stream().skip(1).forEach(id -> cache.put("uid", 0, document(id, 200_000)).join());

      List<String> counted = ids.stream().filter(id -> cache.isPermanent("uid", id)).toList();
      assertThat(counted).isNotEmpty().hasSizeLessThan(ids.size());
      counted.forEach(id -> eventually(() -> read(cache, id) != null));
      assertThat(metrics.counter("document_cache.memcached.not_stored").getCount())
          .isGreaterThanOrEqualTo(ids.size() - counted.size());
    }
  }

  @Test
  void whatIsOfferedToADeadServerIsNotCounted() {
    try (var server = new Memcached();
        var cache = cache(100_000, server)) {
      store(cache, document("a", 10));
      server.kill();
      cache.put("uid", 0, document("a", 10)).join();
      cache.put("uid", 0, document("b", 10)).join();
      assertThat(usedBytes()).isZero();
    }
  }

  private long usedBytes() {
    return metrics.getGauges(MetricFilter.contains("used_bytes")).values().stream()
        .mapToLong(gauge -> (Long) gauge.getValue())
        .sum();
  }

  private DocumentCache cache(long bytes, Memcached... servers) {
    var settings =
        new DocumentCacheSettings(bytes, Arrays.stream(servers).map(Memcached::address).toList());
    return new DocumentCache(settings, metrics);
  }

  /** Offers the document until it is there: the cache connects in the background. */
  private static void store(DocumentCache cache, StoredDocument document) {
    eventually(
        () -> {
          cache.put("uid", 0, document).join();
          return read(cache, document.id()) != null;
        });
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).until(condition);
  }

  private static StoredDocument read(DocumentCache cache, String id) {
    return cache.get(List.of(new DocumentKey("uid", 0, id, 1))).join().getFirst();
  }

  private static StoredDocument document(String id, int bytes) {
    return new StoredDocument(id, 1, 1, 0, new byte[bytes]);
  }
}
