package dev.superstep.common.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.proto.internal.CollectionEntry;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ShardRangesTest {
  @Test
  void theHashIsMurmur3AndMustStaySo() {
    // MurmurHash3 (x86, 32 bits, seed 0) of "hello" is 0x248bfa47.
    assertThat(ShardRanges.shardOf(collection(256), "hello")).isEqualTo(0x24);
  }

  @Test
  void shardsGetEvenSharesAndSplitWithoutMovingOthers() {
    CollectionEntry five = collection(5);
    CollectionEntry ten = collection(10);
    int[] documents = new int[5];
    for (int id = 0; id < 50_000; id++) {
      int shard = ShardRanges.shardOf(five, Integer.toString(id));
      assertThat(ShardRanges.shardOf(ten, Integer.toString(id)) / 2).isEqualTo(shard);
      documents[shard]++;
    }
    assertThat(Arrays.stream(documents)).allMatch(count -> Math.abs(count - 10_000) < 500);
  }

  private static CollectionEntry collection(int shards) {
    CollectionEntry.Builder collection = CollectionEntry.newBuilder();
    for (int shard = 0; shard < shards; shard++) {
      collection.addShardsBuilder().setFirstHash(ShardRanges.firstHash(shard, shards));
    }
    return collection.build();
  }
}
