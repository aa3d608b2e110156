package dev.superstep.broker.documentcache;

import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.common.search.StoredDocument;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DocumentCacheTest {
  private static final long CAPACITY = 400_000;

  /** With its overhead, a four-hundredth of the capacity. */
  private static final int SOURCE_BYTES = 630;

  private final long seed = Long.getLong("superstep.seed", System.nanoTime());
  private final MetricRegistry metrics = new MetricRegistry();
  private final DocumentCache cache =
      new DocumentCache(DocumentCacheSettings.embedded(CAPACITY), metrics);

  @Test
  void answersOnlyForTheVeryWriteThatWasAskedFor() {
    cache.put("uid", 0, document("a", 7, 10));
    assertThat(cached(new DocumentKey("uid", 0, "a", 7))).isEqualTo(document("a", 7, 10));
    assertThat(cached(new DocumentKey("uid", 0, "a", 8))).isNull();
    assertThat(cached(new DocumentKey("recreated", 0, "a", 7))).isNull();
  }

  @Test
  void aLateFetchOfAnOldWriteDoesNotDisplaceTheNewOne() {
    cache.put("uid", 0, document("a", 8, 10));
    cache.put("uid", 0, document("a", 7, 10));
    assertThat(cache.lastSeen("uid", "a").join().sequence()).isEqualTo(8);
  }

  @Test
  void aScanOfTenTimesItsSizeTouchesNeitherPinnedNorPopularDocuments() {
    cache.follow(Map.of("uid", ids(0, 90)));
    readAll(0, 90);
    readAll(100, 190);
    readAll(100, 190);
    readAll(1_000, 5_000);
    assertThat(readAll(0, 90)).isEqualTo(90);
    assertThat(readAll(100, 190)).isEqualTo(90);
    assertThat(readAll(1_000, 1_100)).isZero();
  }

  @Test
  void aScanSparesAPopularSetOfTwiceTheHighTier() {
    cache.follow(Map.of("uid", ids(0, 80)));
    readAll(0, 80);
    readAll(100, 300);
    readAll(100, 300);
    readAll(1_000, 5_000);
    assertThat(readAll(100, 300)).isEqualTo(200);
  }

  @Test
  void newFavouritesDisplaceOldOnes() {
    for (int first : new int[] {0, 1_000, 2_000}) {
      for (int start = first; start < first + 200; start += 100) {
        readAll(start, start + 100);
        readAll(start, start + 100);
      }
      assertThat(readAll(first, first + 200)).isEqualTo(200);
    }
  }

  @Test
  void aFloodOfLargeDocumentsChurnsOnlyTheLowTier() {
    readAll(0, 90);
    readAll(0, 90);
    for (int i = 0; i < 50; i++) {
      cache.put("uid", 0, document("large" + i, 1, 150_000));
    }
    assertThat(readAll(0, 90)).isEqualTo(90);
  }

  @Test
  void leavesOutDocumentsOfAMegabyte() {
    var roomy = new DocumentCache(DocumentCacheSettings.embedded(64 << 20), new MetricRegistry());
    roomy.put("uid", 0, document("under", 1, 999_999));
    roomy.put("uid", 0, document("over", 1, 1_000_000));
    assertThat(roomy.lastSeen("uid", "under").join()).isNotNull();
    assertThat(roomy.lastSeen("uid", "over").join()).isNull();
  }

  @Test
  void pinsApplyToWhatIsAlreadyCachedAndEndWithUnpinning() {
    cache.follow(Map.of("uid", Set.of()));
    readAll(0, 10);
    cache.follow(Map.of("uid", ids(0, 10)));
    readAll(1_000, 2_000);
    assertThat(cache.isPermanent("uid", "3")).isTrue();
    cache.follow(Map.of("uid", Set.of()));
    readAll(2_000, 3_000);
    assertThat(readAll(0, 10)).isZero();
  }

  @Test
  void pinsBeyondTheirQuarterAreCachedLikeOtherDocuments() {
    cache.follow(Map.of("uid", ids(0, 150)));
    readAll(0, 150);
    assertThat(used("permanent")).isBetween(CAPACITY / 4 - 1_000, CAPACITY / 4);
    assertThat(cache.isPermanent("uid", "149")).isFalse();
    assertThat(readAll(0, 150)).isEqualTo(150);
  }

  @Test
  void aDroppedCollectionLeavesNothingBehind() {
    cache.follow(Map.of("uid", ids(0, 10)));
    readAll(0, 50);
    readAll(0, 50);
    cache.follow(Map.of());
    assertThat(used("permanent") + used("high") + used("low")).isZero();
    assertThat(cached(new DocumentKey("uid", 0, "3", 1))).isNull();
  }

  @Test
  void theThresholdRisesWhileLukewarmDocumentsCrowdTheHighTierAndFallsAfterwards() {
    var random = new Random(1);
    int highest = 0;
    for (int i = 0; i < 100_000; i++) {
      int id = i % 2 == 0 ? random.nextInt(90) : 100 + random.nextInt(500);
      readAll(id, id + 1);
      highest = Math.max(highest, gauge("document_cache.threshold").intValue());
    }
    assertThat(highest).isGreaterThan(Threshold.MIN + 1);
    for (int i = 0; i < 1_000; i++) {
      readAll(0, 50);
    }
    assertThat(gauge("document_cache.threshold")).isEqualTo(Threshold.MIN);
  }

  @Test
  void staysWithinItsBoundsAndNeverReturnsAnotherWrite() {
    var random = new Random(seed);
    Map<String, StoredDocument> live = new HashMap<>();
    for (int step = 1; step < 30_000; step++) {
      String id = Integer.toString(random.nextInt(1 + random.nextInt(600)));
      if (random.nextInt(300) == 0) {
        cache.follow(Map.of("uid", ids(random.nextInt(100), random.nextInt(300))));
      }
      if (!live.containsKey(id) || random.nextInt(10) == 0) {
        live.put(id, document(id, step, random.nextInt(1 + random.nextInt(8_000))));
      }
      StoredDocument found = cached(new DocumentKey("uid", 0, id, live.get(id).sequence()));
      if (found == null) {
        cache.put("uid", 0, live.get(id));
      } else {
        assertThat(found).as("seed %d", seed).isEqualTo(live.get(id));
      }
      assertThat(Math.max(used("permanent"), used("high")))
          .as("seed %d", seed)
          .isLessThanOrEqualTo(CAPACITY / 4);
      assertThat(used("permanent") + used("high") + used("low"))
          .as("seed %d", seed)
          .isLessThanOrEqualTo(CAPACITY);
    }
  }

  @Test
  void aDamagedMemcachedValueIsAMiss() {
    var key = new DocumentKey("uid", 0, "a", 7);
    byte[] value = MemcachedValue.encode(document("a", 7, 10));
    assertThat(MemcachedValue.decode(key, value)).isEqualTo(document("a", 7, 10));
    value[value.length - 1] ^= 1;
    assertThat(MemcachedValue.decode(key, value)).isNull();
    assertThat(MemcachedValue.decode(key, new byte[3])).isNull();
  }

  /** Reads as the broker does, and returns the hits. */
  private int readAll(int from, int to) {
    int hits = 0;
    for (int id = from; id < to; id++) {
      if (cached(new DocumentKey("uid", 0, Integer.toString(id), 1)) == null) {
        cache.put("uid", 0, document(Integer.toString(id), 1, SOURCE_BYTES));
      } else {
        hits++;
      }
    }
    return hits;
  }

  private StoredDocument cached(DocumentKey key) {
    return cache.get(List.of(key)).join().getFirst();
  }

  private long used(String tier) {
    return gauge("document_cache.used_bytes{tier=\"" + tier + "\"}").longValue();
  }

  private Number gauge(String name) {
    return (Number) metrics.gauge(name).getValue();
  }

  private static Set<String> ids(int from, int to) {
    return IntStream.range(from, to).mapToObj(Integer::toString).collect(Collectors.toSet());
  }

  private static StoredDocument document(String id, long sequence, int bytes) {
    return new StoredDocument(id, sequence, 1, 0, new byte[bytes]);
  }
}
