package dev.superstep.broker.documentcache;

import dev.superstep.common.search.StoredDocument;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Holds the cached documents. It may lose any of them, but never blocks and never fails. */
sealed interface DocumentStore extends AutoCloseable permits EmbeddedStore, MemcachedStore {
  /** A document or null for each key, in order. */
  CompletableFuture<List<@Nullable StoredDocument>> get(List<DocumentKey> keys);

  void put(DocumentKey key, StoredDocument document);

  void remove(DocumentKey key);

  @Override
  void close();
}
