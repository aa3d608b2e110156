package dev.superstep.broker.writing;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.MetricRegistry;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.Cluster;
import dev.superstep.broker.cluster.CollectionView;
import dev.superstep.broker.cluster.Futures;
import dev.superstep.broker.cluster.Retries;
import dev.superstep.broker.cluster.WriteToken;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.query.Query;
import dev.superstep.common.server.Statuses;
import dev.superstep.common.wire.QueryCodec;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Failure;
import dev.superstep.proto.internal.MutationMessage;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteBatchMessage;
import dev.superstep.proto.internal.WriteOutcomeMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;

/** Cuts mutations into batches by shard, queues them, and puts their outcomes back in order. */
public final class ShardWriters {
  /** Large enough to make the cost of a commit small, and small enough not to hold others up. */
  static final int BATCH_BYTES = 512 << 10;

  private final ShardWriter.Shared shared;
  private final Map<ShardKey, ShardWriter> writers = new ConcurrentHashMap<>();

  /**
   * What became of some mutations.
   *
   * @param outcomes one for each, in order. A batch that could not be written fails all of its own.
   * @param token names those that were written
   */
  public record Written(List<WriteOutcomeMessage> outcomes, String token) {
    /** Throws the first failure, if there is one. */
    public void throwIfFailed() {
      for (WriteOutcomeMessage outcome : outcomes) {
        if (outcome.hasFailure()) {
          throw Retries.toException(outcome.getFailure());
        }
      }
    }
  }

  public ShardWriters(
      Cluster cluster, ScheduledExecutorService timers, Duration timeout, MetricRegistry metrics) {
    shared =
        new ShardWriter.Shared(
            cluster,
            timers,
            timeout,
            metrics.counter("broker.write_calls"),
            metrics.counter("broker.write_retries"));
    cluster.onCatalog(this::forgetDropped);
  }

  /**
   * Writes mutations of single documents, each to the shard of its id.
   *
   * @param writeId the client's name for this request, or empty
   */
  public CompletableFuture<Written> write(
      CollectionView collection, List<MutationMessage> mutations, String writeId, Caller caller) {
    List<CheckedWrite> writes = new ArrayList<>(mutations.size());
    for (MutationMessage mutation : mutations) {
      writes.add(new CheckedWrite(requireNonNull(ShardWriter.idOf(mutation)), mutation, null));
    }
    return writeChecked(collection, writes, writeId, caller);
  }

  /** A refused write keeps its place, so that refusing it does not change other batches' ids. */
  CompletableFuture<Written> writeChecked(
      CollectionView collection, List<CheckedWrite> writes, String writeId, Caller caller) {
    WriteOutcomeMessage[] outcomes = new WriteOutcomeMessage[writes.size()];
    Map<Integer, Batch> open = new HashMap<>();
    List<Batch> batches = new ArrayList<>();
    for (int place = 0; place < writes.size(); place++) {
      CheckedWrite write = writes.get(place);
      MutationMessage mutation = write.mutation();
      if (mutation == null) {
        outcomes[place] = failure(requireNonNull(write.refusal()));
        continue;
      }
      int shard = collection.shardOf(write.id());
      Batch batch = open.get(shard);
      if (batch == null || batch.bytes + mutation.getSerializedSize() > BATCH_BYTES) {
        batch = new Batch(shard);
        open.put(shard, batch);
        batches.add(batch);
      }
      batch.add(place, mutation);
    }
    return send(collection, batches, outcomes, writeId, caller);
  }

  /** Has every shard delete what matches. There is one outcome for each shard. */
  CompletableFuture<Written> deleteMatching(
      CollectionView collection, Query query, String writeId, Caller caller) {
    MutationMessage mutation =
        MutationMessage.newBuilder().setDeleteMatching(QueryCodec.encode(query)).build();
    List<Batch> batches = new ArrayList<>();
    for (int shard = 0; shard < collection.shards(); shard++) {
      batches.add(new Batch(shard));
      batches.getLast().add(shard, mutation);
    }
    return send(collection, batches, new WriteOutcomeMessage[batches.size()], writeId, caller);
  }

  private CompletableFuture<Written> send(
      CollectionView collection,
      List<Batch> batches,
      WriteOutcomeMessage[] outcomes,
      String writeId,
      Caller caller) {
    WriteToken token = WriteToken.of(collection);
    List<CompletableFuture<?>> sent = new ArrayList<>(batches.size());
    for (Batch batch : batches) {
      WriteBatchMessage message =
          batch
              .message
              .setBatchId(batch.id(writeId))
              .setTimeMillis(System.currentTimeMillis())
              .setSchemaJsonBytes(collection.entry().getSchemaJsonBytes())
              .build();
      ShardWriter writer =
          writers.computeIfAbsent(
              collection.key(batch.shard), _ -> new ShardWriter(shared, collection, batch.shard));
      sent.add(
          writer
              .submit(message, caller.requestId())
              .handle(
                  (applied, failure) -> {
                    for (int i = 0; i < batch.places.size(); i++) {
                      outcomes[batch.places.get(i)] =
                          failure == null
                              ? applied.outcomes().get(i)
                              : failure(Statuses.fromThrowable(failure));
                    }
                    synchronized (token) {
                      if (failure == null) {
                        token.add(collection.uid(), batch.shard, applied.index());
                      }
                    }
                    return batch;
                  }));
    }
    return Futures.all(sent).thenApply(_ -> new Written(Arrays.asList(outcomes), token.toString()));
  }

  private static WriteOutcomeMessage failure(SuperstepException cause) {
    return WriteOutcomeMessage.newBuilder()
        .setFailure(
            Failure.newBuilder().setCode(cause.code().name()).setMessage(cause.getMessage()))
        .build();
  }

  private void forgetDropped(Catalog catalog) {
    Set<String> live =
        catalog.getCollectionsList().stream()
            .map(CollectionEntry::getUid)
            .collect(Collectors.toSet());
    writers.keySet().removeIf(key -> !live.contains(key.getCollectionUid()));
  }

  /** Mutations of one request for one shard, with their places in that request. */
  private static final class Batch {
    final int shard;
    final WriteBatchMessage.Builder message = WriteBatchMessage.newBuilder();
    final List<Integer> places = new ArrayList<>();
    int bytes;

    Batch(int shard) {
      this.shard = shard;
    }

    void add(int place, MutationMessage mutation) {
      places.add(place);
      message.addMutations(mutation);
      bytes += mutation.getSerializedSize();
    }

    /**
     * The same on every broker for the same request. The content is part of it, so that a write id
     * that is used again by mistake cannot swallow another write. A rewritten query is not, as it
     * may differ the second time; its write id covers the request instead.
     */
    String id(String writeId) {
      if (writeId.isEmpty()) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return HexFormat.of().toHexDigits(random.nextLong())
            + HexFormat.of().toHexDigits(random.nextLong());
      }
      Hasher hasher =
          Hashing.murmur3_128().newHasher().putUnencodedChars(writeId).putInt(places.getFirst());
      for (MutationMessage mutation : message.getMutationsList()) {
        if (!mutation.hasDeleteMatching()) {
          hasher.putBytes(mutation.toByteArray());
        }
      }
      return hasher.hash().toString();
    }
  }
}
