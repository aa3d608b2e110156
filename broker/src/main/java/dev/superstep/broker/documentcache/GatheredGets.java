package dev.superstep.broker.documentcache;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.common.search.StoredDocument;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends look-ups one request at a time. Those that come while a request is out share the next,
 * since a round to memcached costs far more than a key. With none out, a look-up waits for nothing.
 */
final class GatheredGets {
  private record Waiting(
      List<DocumentKey> keys, CompletableFuture<List<@Nullable StoredDocument>> result) {}

  private final Function<List<DocumentKey>, CompletableFuture<Map<DocumentKey, StoredDocument>>>
      request;

  @GuardedBy("this")
  private List<Waiting> waiting = new ArrayList<>();

  @GuardedBy("this")
  private boolean sending;

  /** {@code request} finds what it can of distinct keys. A failure counts as finding none. */
  GatheredGets(
      Function<List<DocumentKey>, CompletableFuture<Map<DocumentKey, StoredDocument>>> request) {
    this.request = request;
  }

  /** A document or null for each key, in order. */
  CompletableFuture<List<@Nullable StoredDocument>> get(List<DocumentKey> keys) {
    Waiting lookUp = new Waiting(keys, new CompletableFuture<>());
    if (add(lookUp)) {
      sendWaiting();
    }
    return lookUp.result();
  }

  /** Returns whether it falls to the caller to send. */
  private synchronized boolean add(Waiting lookUp) {
    waiting.add(lookUp);
    boolean first = !sending;
    sending = true;
    return first;
  }

  private synchronized List<Waiting> take() {
    List<Waiting> taken = waiting;
    waiting = new ArrayList<>();
    sending = !taken.isEmpty();
    return taken;
  }

  /** Loops over requests that end at once, as they do while memcached is away. */
  private void sendWaiting() {
    for (List<Waiting> batch = take(); !batch.isEmpty(); batch = take()) {
      CompletableFuture<Void> answered = send(batch);
      if (!answered.isDone()) {
        var _ = answered.thenRun(this::sendWaiting);
        return;
      }
    }
  }

  private CompletableFuture<Void> send(List<Waiting> batch) {
    Set<DocumentKey> keys = new HashSet<>();
    batch.forEach(lookUp -> keys.addAll(lookUp.keys()));
    return CompletableFuture.completedFuture(List.copyOf(keys))
        .thenCompose(request)
        .exceptionally(_ -> Map.of())
        .thenAccept(found -> batch.forEach(lookUp -> answer(lookUp, found)));
  }

  private static void answer(Waiting lookUp, Map<DocumentKey, StoredDocument> found) {
    List<@Nullable StoredDocument> documents = new ArrayList<>(lookUp.keys().size());
    lookUp.keys().forEach(key -> documents.add(found.get(key)));
    lookUp.result().complete(documents);
  }
}
