package dev.superstep.broker.documentcache;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.common.search.StoredDocument;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Stored documents by the write that made them. Thread-safe; no method blocks or fails. */
public final class DocumentCache implements AutoCloseable {
  /** Just under memcached's default limit on an item, to leave room for the key and header. */
  private static final int MAX_DOCUMENT_BYTES = 1_000_000;

  /** The heap that a document costs beyond its source: its key, entry and place in a map. */
  private static final int OVERHEAD_BYTES = 360;

  private final @Nullable MemcachedStore memcached;
  private final Tiers tiers;
  private final Counter hits;
  private final Counter misses;

  /** An empty cache. Memcached servers need not be up yet. */
  public DocumentCache(DocumentCacheSettings settings, MetricRegistry metrics) {
    memcached =
        settings.memcached().isEmpty() || settings.bytes() == 0
            ? null
            : new MemcachedStore(settings.memcached(), metrics);
    tiers = new Tiers(settings.bytes(), memcached, metrics);
    hits = metrics.counter("document_cache.hits");
    misses = metrics.counter("document_cache.misses");
  }

  /** The space that a document takes in the cache. */
  public static int weigh(StoredDocument document) {
    return OVERHEAD_BYTES + 2 * document.id().length() + document.source().length;
  }

  /** A document or null for each key, in order. Already complete when the cache is embedded. */
  public CompletableFuture<List<@Nullable StoredDocument>> get(List<DocumentKey> keys) {
    List<@Nullable StoredDocument> embedded = tiers.read(keys);
    return memcached == null
        ? CompletableFuture.completedFuture(count(embedded))
        : memcached.get(keys).thenApply(this::count);
  }

  /** Offers a document that was fetched from a node. Completes once it is kept or turned down. */
  @CanIgnoreReturnValue
  public CompletableFuture<Void> put(String collectionUid, int shard, StoredDocument document) {
    if (document.source().length >= MAX_DOCUMENT_BYTES) {
      return CompletableFuture.allOf();
    }
    return tiers.admit(
        new DocumentKey(collectionUid, shard, document.id(), document.sequence()), document);
  }

  /**
   * The latest write of a document that this broker has cached. It may have been replaced or
   * deleted since, which only its shard can tell.
   */
  public CompletableFuture<@Nullable StoredDocument> lastSeen(String collectionUid, String id) {
    DocumentKey key = tiers.latest(collectionUid, id);
    if (key == null) {
      misses.inc();
      return CompletableFuture.completedFuture(null);
    }
    return get(List.of(key)).<@Nullable StoredDocument>thenApply(List::getFirst);
  }

  /** Takes the pinned ids of every collection that exists, by its uid. */
  public void follow(Map<String, Set<String>> pinsByCollection) {
    tiers.follow(pinsByCollection);
  }

  /** Whether the document is pinned, has been read, and found room in the permanent tier. */
  public boolean isPermanent(String collectionUid, String id) {
    return tiers.isPermanent(collectionUid, id);
  }

  @Override
  public void close() {
    if (memcached != null) {
      memcached.close();
    }
  }

  private List<@Nullable StoredDocument> count(List<@Nullable StoredDocument> documents) {
    int found = 0;
    for (StoredDocument document : documents) {
      found += document == null ? 0 : 1;
    }
    hits.inc(found);
    misses.inc(documents.size() - found);
    return documents;
  }
}
