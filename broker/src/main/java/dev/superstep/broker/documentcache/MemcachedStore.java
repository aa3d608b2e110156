package dev.superstep.broker.documentcache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import com.spotify.folsom.MemcacheClient;
import com.spotify.folsom.MemcacheClientBuilder;
import com.spotify.folsom.MemcacheStatus;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.search.StoredDocument;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Documents in memcached servers, spread by consistent hashing and shared by all brokers. It may
 * lose any of them, but never blocks and never fails.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a removal.
final class MemcachedStore implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(MemcachedStore.class);
  private static final String KEY_PREFIX = "superstep:";
  private static final int NO_EXPIRY = 0;

  /** Longer than this, and asking the nodes would have been quicker. */
  private static final Duration PATIENCE = Duration.ofMillis(100);

  /** How long look-ups stay away after one failed, so that a hung server delays few requests. */
  private static final Duration REST = Duration.ofSeconds(1);

  /** How long a refused size is not sent again. The server may return with a higher limit. */
  private static final Duration TOO_LARGE_FOR = Duration.ofMinutes(1);

  private static final int MAX_UNSENT_BYTES = 8 << 20;
  private static final int MAX_OUTSTANDING_REQUESTS = 10_000;

  /** What became of a document that was offered. */
  enum Put {
    CONFIRMED,
    /** The server refused it or is out of reach. */
    FAILED,
    /** It was not sent, which says nothing about a copy that the server confirmed before. */
    SKIPPED
  }

  /** The least size that a server has lately refused. */
  private record TooLarge(int fromBytes, long untilNanos) {
    boolean covers(int bytes) {
      return bytes >= fromBytes && System.nanoTime() - untilNanos < 0;
    }
  }

  private final MemcacheClient<byte[]> client;
  private final Semaphore unsentBytes = new Semaphore(MAX_UNSENT_BYTES);
  private final GatheredGets gets = new GatheredGets(this::request);
  private final Counter failures;
  private final Counter notStored;
  private volatile TooLarge tooLarge = new TooLarge(Integer.MAX_VALUE, 0);
  private volatile long restUntilNanos = System.nanoTime();

  /** Connects in the background, and again whenever a server is lost. */
  MemcachedStore(List<Address> servers, MetricRegistry metrics) {
    MemcacheClientBuilder<byte[]> builder =
        MemcacheClientBuilder.newByteArrayClient()
            .withReplyExecutor(Runnable::run)
            .withMaxOutstandingRequests(MAX_OUTSTANDING_REQUESTS)
            .withBackoff(_ -> REST.toMillis())
            .withReconnectionListener(new MemcachedConnectionLog())
            .withRetry(false);
    servers.forEach(server -> builder.withAddress(server.host(), server.port()));
    MemcacheClient<byte[]> connecting = builder.connectAscii();
    client = connecting;
    failures = metrics.counter("document_cache.memcached.failures");
    notStored = metrics.counter("document_cache.memcached.not_stored");
    metrics.gauge("document_cache.memcached.connected", () -> connecting::numActiveConnections);
  }

  /** A document or null for each key, in order. */
  CompletableFuture<List<@Nullable StoredDocument>> get(List<DocumentKey> keys) {
    return gets.get(keys);
  }

  private CompletableFuture<Map<DocumentKey, StoredDocument>> request(List<DocumentKey> keys) {
    if (!client.isConnected() || System.nanoTime() - restUntilNanos < 0) {
      return CompletableFuture.completedFuture(Map.of());
    }
    return client
        .get(keys.stream().map(MemcachedStore::name).toList())
        .toCompletableFuture()
        .copy()
        .orTimeout(PATIENCE.toMillis(), MILLISECONDS)
        .handle(
            (values, failure) -> {
              if (failure != null) {
                failures.inc();
                restUntilNanos = System.nanoTime() + REST.toNanos();
                return Map.of();
              }
              return decode(keys, values);
            });
  }

  CompletableFuture<Put> put(DocumentKey key, StoredDocument document) {
    int bytes = document.source().length;
    boolean connected = client.isConnected();
    if (!connected || tooLarge.covers(bytes) || !unsentBytes.tryAcquire(bytes)) {
      notStored.inc();
      return CompletableFuture.completedFuture(connected ? Put.SKIPPED : Put.FAILED);
    }
    return client
        .set(name(key), MemcachedValue.encode(document), NO_EXPIRY)
        .toCompletableFuture()
        .handle(
            (status, _) -> {
              unsentBytes.release(bytes);
              if (status != MemcacheStatus.OK) {
                notStored.inc();
              }
              if (status == MemcacheStatus.VALUE_TOO_LARGE) {
                noteTooLarge(bytes);
              }
              return status == MemcacheStatus.OK ? Put.CONFIRMED : Put.FAILED;
            });
  }

  private void noteTooLarge(int bytes) {
    if (!tooLarge.covers(bytes)) {
      tooLarge = new TooLarge(bytes, System.nanoTime() + TOO_LARGE_FOR.toNanos());
      log.warn(
          "Memcached refused a document of {} bytes as too large, so it is not cached;"
              + " start memcached with --max-item-size of 1m or more",
          bytes);
    }
  }

  void remove(DocumentKey key) {
    if (client.isConnected()) {
      client.delete(name(key));
    }
  }

  @Override
  public void close() {
    client.shutdown();
  }

  private static String name(DocumentKey key) {
    return KEY_PREFIX + key.digest();
  }

  private static Map<DocumentKey, StoredDocument> decode(
      List<DocumentKey> keys, List<byte[]> values) {
    Map<DocumentKey, StoredDocument> found = HashMap.newHashMap(keys.size());
    for (int i = 0; i < keys.size(); i++) {
      StoredDocument document = MemcachedValue.decode(keys.get(i), values.get(i));
      if (document != null) {
        found.put(keys.get(i), document);
      }
    }
    return found;
  }
}
