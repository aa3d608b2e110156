package dev.superstep.client;

import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.Write;
import dev.superstep.v1.WriteResult;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends writes in batches, several at a time, and waits when the cluster falls behind. Writes that
 * give the same {@code id} take effect in the order they were added. For one adding thread.
 */
public final class BulkWriter implements AutoCloseable {
  private static final int BATCH_BYTES = 512 << 10;
  private static final int BATCH_WRITES = 2_000;
  private static final int BATCHES_IN_FLIGHT = 4;

  /** A batch that does not fill goes after this long, so that a trickle of writes is not held. */
  private static final Duration LINGER = Duration.ofMillis(200);

  private static final class Batch {
    final BulkRequest.Builder request = BulkRequest.newBuilder();
    final List<Consumer<WriteResult>> listeners = new ArrayList<>();
    final Set<String> ids = new HashSet<>();
    final CompletableFuture<@Nullable Void> reported = new CompletableFuture<>();
    int bytes;
  }

  private final String collection;
  private final Function<BulkRequest, BulkResponse> bulk;
  private final Deque<Batch> inFlight = new ArrayDeque<>();
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
  private Batch open = new Batch();
  private boolean failureThrown;

  BulkWriter(String collection, Function<BulkRequest, BulkResponse> bulk) {
    this.collection = collection;
    this.bulk = bulk;
  }

  /**
   * Queues a write. Listeners are called one at a time, in the order of adding, on other threads.
   *
   * @throws StatusRuntimeException if a whole batch has failed; its listeners are not called
   */
  public synchronized void add(Write write, Consumer<WriteResult> listener) {
    throwFailure();
    if (open.bytes + write.getSerializedSize() > BATCH_BYTES
        || open.listeners.size() == BATCH_WRITES) {
      send();
    }
    Batch batch = open;
    if (batch.listeners.isEmpty()) {
      CompletableFuture.delayedExecutor(
              LINGER.toMillis(), TimeUnit.MILLISECONDS, Thread::startVirtualThread)
          .execute(() -> sendIfOpen(batch));
    }
    batch.request.addWrites(write);
    batch.listeners.add(listener);
    batch.bytes += write.getSerializedSize();
    if (!write.getId().isEmpty()) {
      batch.ids.add(write.getId());
    }
  }

  /** Returns once every added write has been reported. */
  public synchronized void flush() {
    drain();
    throwFailure();
  }

  @Override
  public synchronized void close() {
    drain();
    if (!failureThrown) {
      throwFailure();
    }
  }

  private void drain() {
    send();
    while (!inFlight.isEmpty()) {
      inFlight.removeFirst().reported.join();
    }
  }

  private synchronized void sendIfOpen(Batch batch) {
    if (batch.equals(open)) {
      send();
    }
  }

  private void send() {
    Batch batch = open;
    if (batch.listeners.isEmpty()) {
      return;
    }
    open = new Batch();
    while (inFlight.size() == BATCHES_IN_FLIGHT
        || inFlight.stream().anyMatch(earlier -> !Collections.disjoint(earlier.ids, batch.ids))) {
      inFlight.removeFirst().reported.join();
    }
    if (failure.get() == null) {
      Batch previous = inFlight.peekLast();
      inFlight.addLast(batch);
      Thread.startVirtualThread(() -> write(batch, previous));
    }
  }

  private void write(Batch batch, @Nullable Batch previous) {
    try {
      BulkResponse response;
      try {
        response = bulk.apply(batch.request.setCollection(collection).build());
      } finally {
        if (previous != null) {
          previous.reported.join();
        }
      }
      for (int i = 0; i < batch.listeners.size(); i++) {
        batch.listeners.get(i).accept(response.getResults(i));
      }
    } catch (RuntimeException e) {
      failure.compareAndSet(null, e);
    } finally {
      batch.reported.complete(null);
    }
  }

  private void throwFailure() {
    RuntimeException first = failure.get();
    if (first != null) {
      failureThrown = true;
      throw first;
    }
  }
}
