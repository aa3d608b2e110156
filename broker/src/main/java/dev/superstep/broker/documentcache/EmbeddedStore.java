package dev.superstep.broker.documentcache;

import dev.superstep.common.search.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Documents on the broker's own heap. */
final class EmbeddedStore implements DocumentStore {
  private final Map<DocumentKey, StoredDocument> documents = new ConcurrentHashMap<>();

  @Override
  public CompletableFuture<List<@Nullable StoredDocument>> get(List<DocumentKey> keys) {
    List<@Nullable StoredDocument> found = new ArrayList<>(keys.size());
    for (DocumentKey key : keys) {
      found.add(documents.get(key));
    }
    return CompletableFuture.completedFuture(found);
  }

  @Override
  public void put(DocumentKey key, StoredDocument document) {
    documents.put(key, document);
  }

  @Override
  public void remove(DocumentKey key) {
    documents.remove(key);
  }

  @Override
  public void close() {
    documents.clear();
  }
}
