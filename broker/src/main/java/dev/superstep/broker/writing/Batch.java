package dev.superstep.broker.writing;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.superstep.broker.cluster.CollectionView;
import dev.superstep.proto.internal.MutationMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** Writes of one request for one shard, with their places in that request. */
final class Batch {
  /** Large enough to make the cost of a commit small, and small enough not to hold others up. */
  static final int BYTES = 512 << 10;

  final int shard;
  final List<Integer> places = new ArrayList<>();
  private final List<MutationMessage> mutations = new ArrayList<>();
  private int bytes;

  private Batch(int shard) {
    this.shard = shard;
  }

  /** A shard's part in a request that goes to all of them. Its place is the shard's number. */
  static Batch ofShard(int shard, MutationMessage mutation) {
    Batch batch = new Batch(shard);
    batch.add(shard, mutation);
    return batch;
  }

  /**
   * Cuts a request into batches. With its misfits, they depend on the request alone. Shards
   * remember batches on disk, so neither this rule nor {@link #id} may change.
   */
  static List<Batch> cut(CollectionView collection, List<CheckedWrite> writes, boolean misfits) {
    Map<Integer, Batch> open = new HashMap<>();
    List<Batch> batches = new ArrayList<>();
    for (int place = 0; place < writes.size(); place++) {
      CheckedWrite write = writes.get(place);
      if (write.refusal() != null && !(misfits && write.isMisfit())) {
        continue;
      }
      MutationMessage mutation = requireNonNull(write.mutation());
      int shard = collection.shardOf(write.id());
      Batch batch = open.get(shard);
      if (batch == null || batch.bytes + mutation.getSerializedSize() > BYTES) {
        batch = new Batch(shard);
        open.put(shard, batch);
        batches.add(batch);
      }
      batch.add(place, mutation);
    }
    return batches;
  }

  private void add(int place, MutationMessage mutation) {
    places.add(place);
    mutations.add(mutation);
    bytes += mutation.getSerializedSize();
  }

  /**
   * The same on every broker for the same request. The content is part of it, so that a write id
   * that is used again by mistake cannot swallow another write. A rewritten query is not, as it may
   * differ the second time; its write id covers the request instead.
   */
  String id(String writeId) {
    if (writeId.isEmpty()) {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      return HexFormat.of().toHexDigits(random.nextLong())
          + HexFormat.of().toHexDigits(random.nextLong());
    }
    Hasher hasher =
        Hashing.murmur3_128().newHasher().putUnencodedChars(writeId).putInt(places.getFirst());
    for (MutationMessage mutation : mutations) {
      if (!mutation.hasDeleteMatching()) {
        hasher.putBytes(mutation.toByteArray());
      }
    }
    return hasher.hash().toString();
  }
}
