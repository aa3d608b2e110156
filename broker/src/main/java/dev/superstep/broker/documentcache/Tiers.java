package dev.superstep.broker.documentcache;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.broker.documentcache.Tier.Entry;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.common.server.MetricNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Decides which documents are kept, and holds them unless memcached does. */
final class Tiers {
  /*
   * The permanent and high tiers have a quarter of the space each. The low tier has the other
   * half, and borrows what they leave unused. Documents leave the cache from the low tier alone:
   * one that the high tier gives up gets another round there. Only a repeated read or a pin lifts
   * a document, so a scan never disturbs the upper two.
   *
   * Within the low tier, documents that were read again are kept apart from the newcomers, in up
   * to half of its space, and leave only by way of the newcomers' ring. So a scan also spares a
   * popular set that is too large for the high tier.
   *
   * There is one entry for each id. A newer write takes over the tier of the one it replaces.
   *
   * With memcached, each broker accounts for the documents that it stored and deletes those that
   * it evicts. It does not adopt what other brokers stored, so its scans cannot evict theirs. A
   * document counts only once memcached has confirmed it, so one that is refused evicts nothing.
   */

  private record Name(String collectionUid, String id) {
    static Name of(DocumentKey key) {
      return new Name(key.collectionUid(), key.id());
    }
  }

  private final long capacity;
  private final @Nullable MemcachedStore memcached;
  private final Counter evictions;
  private final Tier permanent = new Tier();
  private final Tier high = new Tier();
  private final Tier reread = new Tier();
  private final Tier newcomers = new Tier();
  private final Threshold threshold = new Threshold();

  @GuardedBy("this")
  private final Map<Name, Entry> entries = new HashMap<>();

  @GuardedBy("this")
  private Map<String, Set<String>> pins = Map.of();

  Tiers(long capacity, @Nullable MemcachedStore memcached, MetricRegistry metrics) {
    this.capacity = capacity;
    this.memcached = memcached;
    evictions = metrics.counter("document_cache.evictions");
    metrics.gauge("document_cache.capacity_bytes", () -> () -> capacity);
    metrics.gauge("document_cache.threshold", () -> this::threshold);
    Map.of(
            "permanent",
            List.of(permanent),
            "high",
            List.of(high),
            "low",
            List.of(reread, newcomers))
        .forEach(
            (name, rings) ->
                metrics.gauge(
                    MetricNames.labelled("document_cache.used_bytes", "tier", name),
                    () -> () -> bytes(rings)));
  }

  /**
   * Counts a read of each key, and lifts the documents that have earned it. Returns for each the
   * document held here, or null.
   */
  synchronized List<@Nullable StoredDocument> read(List<DocumentKey> keys) {
    List<@Nullable StoredDocument> found = new ArrayList<>(keys.size());
    for (DocumentKey key : keys) {
      Entry entry = entries.get(Name.of(key));
      threshold.read(entry != null && entry.tier.equals(high), entries.size());
      found.add(entry != null && entry.key.sequence() == key.sequence() ? entry.document : null);
      if (entry == null) {
        continue;
      }
      if (entry.tier.equals(newcomers) || entry.tier.equals(reread)) {
        entry.reads = Math.min(entry.reads + 1, Threshold.MAX + 1);
        place(entry, entry.reads > threshold.value(), reread);
      } else {
        entry.tier.add(entry);
      }
    }
    return found;
  }

  /** Stores a document that a node has just sent, unless a later write of it is here. */
  CompletableFuture<Void> admit(DocumentKey key, StoredDocument document) {
    int bytes = DocumentCache.weigh(document);
    if (bytes > capacity / 2) {
      return CompletableFuture.allOf();
    } else if (memcached == null) {
      add(key, bytes, document);
      return CompletableFuture.allOf();
    }
    return memcached
        .put(key, document)
        .thenAccept(
            put -> {
              switch (put) {
                case CONFIRMED -> add(key, bytes, null);
                case FAILED -> forget(key);
                case SKIPPED -> {}
              }
            });
  }

  /** A document is offered after a miss, so an entry for this very write stands for nothing. */
  private synchronized void forget(DocumentKey key) {
    Entry entry = entries.get(Name.of(key));
    if (entry != null && entry.key.equals(key)) {
      remove(entry);
    }
  }

  private synchronized void add(DocumentKey key, int bytes, @Nullable StoredDocument document) {
    Name name = Name.of(key);
    Entry previous = entries.get(name);
    if (previous != null && previous.key.sequence() > key.sequence()) {
      if (memcached != null) {
        memcached.remove(key);
      }
      return;
    }
    var entry = new Entry(key, bytes, document, newcomers);
    entry.reads = previous == null ? 1 : previous.reads;
    if (previous != null) {
      previous.tier.remove(previous);
      if (memcached != null && !previous.key.equals(key)) {
        memcached.remove(previous.key);
      }
    }
    entries.put(name, entry);
    place(
        entry,
        previous != null && previous.tier.equals(high),
        previous == null ? newcomers : reread);
    while (reread.bytes() + newcomers.bytes() > lowSpace()) {
      remove(newcomers.oldest());
      evictions.inc();
    }
  }

  /** The latest write of this document that was admitted and is still kept. */
  synchronized @Nullable DocumentKey latest(String collectionUid, String id) {
    Entry entry = entries.get(new Name(collectionUid, id));
    return entry == null ? null : entry.key;
  }

  /** Takes the pinned ids of every collection that exists, and drops the others' documents. */
  synchronized void follow(Map<String, Set<String>> pinsByCollection) {
    if (pins.equals(pinsByCollection)) {
      return;
    }
    pins = pinsByCollection;
    List<Entry> all = List.copyOf(entries.values());
    for (Entry entry : all) {
      if (!pins.containsKey(entry.key.collectionUid())) {
        remove(entry);
      } else if (entry.tier.equals(permanent) && !isPinned(entry)) {
        demote(entry, newcomers);
      }
    }
    for (Entry entry : all) {
      if (isPinned(entry) && !entry.tier.equals(permanent)) {
        place(entry, entry.tier.equals(high), newcomers);
      }
    }
  }

  /** Whether this document is in the permanent tier. */
  synchronized boolean isPermanent(String collectionUid, String id) {
    Entry entry = entries.get(new Name(collectionUid, id));
    return entry != null && entry.tier.equals(permanent);
  }

  /** {@code low} is the ring of the low tier to use if the entry belongs in no other tier. */
  @GuardedBy("this")
  private void place(Entry entry, boolean popular, Tier low) {
    long quarter = capacity / 4;
    if (isPinned(entry) && permanent.bytes() + entry.bytes <= quarter) {
      permanent.add(entry);
    } else if (popular && entry.bytes <= quarter) {
      high.add(entry);
      while (high.bytes() > quarter) {
        demote(high.oldest(), reread);
        threshold.crowded();
      }
    } else {
      low.add(entry);
    }
    while (reread.bytes() > lowSpace() / 2) {
      newcomers.add(reread.oldest());
    }
  }

  private long lowSpace() {
    return capacity - permanent.bytes() - high.bytes();
  }

  private static void demote(Entry entry, Tier low) {
    entry.reads = 0;
    low.add(entry);
  }

  @GuardedBy("this")
  private boolean isPinned(Entry entry) {
    Set<String> ids = pins.get(entry.key.collectionUid());
    return ids != null && ids.contains(entry.key.id());
  }

  @GuardedBy("this")
  private void remove(Entry entry) {
    entry.tier.remove(entry);
    entries.remove(Name.of(entry.key));
    if (memcached != null) {
      memcached.remove(entry.key);
    }
  }

  private synchronized long bytes(List<Tier> rings) {
    return rings.stream().mapToLong(Tier::bytes).sum();
  }

  private synchronized int threshold() {
    return threshold.value();
  }
}
