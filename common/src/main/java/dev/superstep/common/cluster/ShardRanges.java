package dev.superstep.common.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.superstep.proto.internal.CollectionEntry;

/**
 * Maps documents to shards. Each shard owns a range of the unsigned 32-bit hashes of ids, so a
 * shard can be split without moving any other's documents.
 */
public final class ShardRanges {
  /** Part of the stored format: another function would look for documents in the wrong shards. */
  private static final HashFunction HASH = Hashing.murmur3_32_fixed();

  private ShardRanges() {}

  /** The number of the shard that holds the document with this id. */
  public static int shardOf(CollectionEntry collection, String id) {
    int hash = HASH.hashString(id, UTF_8).asInt();
    int low = 0;
    int high = collection.getShardsCount() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (Integer.compareUnsigned(collection.getShards(middle).getFirstHash(), hash) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** Where a shard's range begins when all hashes are divided evenly. */
  public static int firstHash(int shard, int shards) {
    return (int) (((long) shard << Integer.SIZE) / shards);
  }
}
