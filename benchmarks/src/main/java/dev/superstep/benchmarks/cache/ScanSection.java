package dev.superstep.benchmarks.cache;

import static java.util.stream.Collectors.toSet;

import com.codahale.metrics.MetricRegistry;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.broker.documentcache.DocumentCache;
import dev.superstep.broker.documentcache.DocumentCacheSettings;
import dev.superstep.broker.documentcache.DocumentKey;
import dev.superstep.common.search.StoredDocument;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Predicate;

/**
 * What one unbroken scan of ten times a cache's size does to it: the document cache, plain LRU and
 * plain Caffeine, all with the same space and the same weights.
 *
 * <p>Pinned documents fill a fifth of the cache and are read once. Popular ones are drawn by Zipf,
 * and their hit rate is taken over as many reads as there are of them, just before the scan and
 * just after it.
 */
final class ScanSection implements Section {
  private static final String UID = "uid";
  private static final int DOCUMENTS = 100_000;
  private static final int WARMING_READS_PER_DOCUMENT = 50;

  /** The cache holds this fraction of the documents, which leaves enough for the rest. */
  private static final int CAPACITY_DIVISOR = 12;

  @Override
  public void run(Workload workload, Report report) {
    List<StoredDocument> all =
        workload.corpus().first(DOCUMENTS).read().stream()
            .map(each -> new StoredDocument(each.id(), 1, 1, 0, each.source()))
            .toList();
    long capacity = all.stream().mapToLong(DocumentCache::weigh).sum() / CAPACITY_DIVISOR;
    // The second popular set is twice what the high tier holds.
    for (int popularPercent : new int[] {20, 50}) {
      Iterator<StoredDocument> rest = all.iterator();
      var traffic =
          new Traffic(
              take(rest, capacity / 5),
              take(rest, capacity * popularPercent / 100),
              take(rest, capacity * 10));
      String name = "scan-popular" + popularPercent + "-";
      report.add(traffic.run(name + "tiers", tiers(capacity, traffic.pinned())));
      report.add(traffic.run(name + "lru", new Lru(capacity)));
      report.add(traffic.run(name + "caffeine", caffeine(capacity)));
    }
  }

  private static List<StoredDocument> take(Iterator<StoredDocument> rest, long bytes) {
    List<StoredDocument> taken = new ArrayList<>();
    for (long sum = 0; sum < bytes && rest.hasNext(); sum += DocumentCache.weigh(taken.getLast())) {
      taken.add(rest.next());
    }
    return taken;
  }

  private record Traffic(
      List<StoredDocument> pinned, List<StoredDocument> popular, List<StoredDocument> scanned) {
    /** {@code cache} reads a document through, and tells whether that was a hit. */
    Row run(String name, Predicate<StoredDocument> cache) {
      hits(cache, pinned);
      int window = popular.size();
      List<StoredDocument> reads = Zipf.draw(popular, 1, window * (WARMING_READS_PER_DOCUMENT + 2));
      hits(cache, reads.subList(2 * window, reads.size()));
      double before = 100.0 * hits(cache, reads.subList(0, window)) / window;
      hits(cache, scanned);
      double after = 100.0 * hits(cache, reads.subList(window, 2 * window)) / window;
      return new Row(name)
          .with("hitsBefore", before)
          .with("hitsAfter", after)
          .with("pointsLost", before - after)
          .with("pinned", pinned.size())
          .with("pinnedEvicted", pinned.size() - hits(cache, pinned));
    }

    @CanIgnoreReturnValue
    private static int hits(Predicate<StoredDocument> cache, List<StoredDocument> reads) {
      int hits = 0;
      for (StoredDocument document : reads) {
        hits += cache.test(document) ? 1 : 0;
      }
      return hits;
    }
  }

  private static Predicate<StoredDocument> tiers(long capacity, List<StoredDocument> pinned) {
    var cache = new DocumentCache(DocumentCacheSettings.embedded(capacity), new MetricRegistry());
    cache.follow(Map.of(UID, pinned.stream().map(StoredDocument::id).collect(toSet())));
    return document -> {
      boolean hit =
          cache.get(List.of(new DocumentKey(UID, 0, document.id(), 1))).join().getFirst() != null;
      if (!hit) {
        cache.put(UID, 0, document);
      }
      return hit;
    };
  }

  private static Predicate<StoredDocument> caffeine(long capacity) {
    Cache<String, StoredDocument> cache =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(capacity)
            .<String, StoredDocument>weigher((_, document) -> DocumentCache.weigh(document))
            .build();
    return document -> cache.asMap().putIfAbsent(document.id(), document) != null;
  }

  private static final class Lru implements Predicate<StoredDocument> {
    private final SequencedMap<String, StoredDocument> documents = new LinkedHashMap<>();
    private long room;

    Lru(long capacity) {
      room = capacity;
    }

    @Override
    public boolean test(StoredDocument document) {
      boolean hit = documents.putLast(document.id(), document) != null;
      room -= hit ? 0 : DocumentCache.weigh(document);
      while (room < 0) {
        room += DocumentCache.weigh(documents.pollFirstEntry().getValue());
      }
      return hit;
    }
  }
}
