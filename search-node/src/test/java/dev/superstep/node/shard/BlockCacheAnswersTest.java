package dev.superstep.node.shard;

import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.common.testing.RandomDocuments;
import dev.superstep.common.testing.RandomQueries;
import dev.superstep.common.testing.Seeds;
import dev.superstep.node.blockcache.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BlockCacheAnswersTest extends ShardFixture {
  private static final int IDS = 4_000;
  private static final int VOCABULARY = 2_000;
  private static final long TINY = 10 << 10;
  private static final long LARGE = 64 << 20;

  @ParameterizedTest
  @EnumSource
  void answersAreIdenticalWithNoCacheATinyOneAndALargeOne(Policy policy) {
    Seeds.run(
        random -> {
          List<Shard> shards = new ArrayList<>();
          List<MetricRegistry> registries = new ArrayList<>();
          for (long bytes : new long[] {0, TINY, LARGE}) {
            shards.add(open(sliced(2).withBlockCacheBytes(bytes).withBlockCachePolicy(policy)));
            registries.add(metrics);
          }
          for (int round = 0; round < Seeds.scaled(3); round++) {
            WriteBatch batch = randomBatch(random, round == 0 ? IDS : IDS / 10);
            for (Shard shard : shards) {
              get(shard.apply(batch));
              get(round % 3 == 1 ? shard.mergeAll() : shard.flush());
            }
            compare(shards, new RandomQueries(random, VOCABULARY));
          }
          assertThat(count(registries.get(0), "hits")).isZero();
          assertThat(count(registries.get(1), "evictions")).isPositive();
          assertThat(count(registries.get(2), "hits")).isPositive();
        });
  }

  /** All queries are in flight together, so that they evict each other's blocks. */
  private static void compare(List<Shard> shards, RandomQueries random) {
    List<ShardQuery> queries =
        Stream.generate(() -> random.nextShardQuery().withCache(false)).limit(100).toList();
    List<ShardAnswer> expected = answers(shards.getFirst(), queries);
    for (Shard shard : shards.subList(1, shards.size())) {
      assertThat(answers(shard, queries)).isEqualTo(expected);
    }
  }

  private static List<ShardAnswer> answers(Shard shard, List<ShardQuery> queries) {
    return queries.stream().map(shard::search).toList().stream().map(ShardFixture::get).toList();
  }

  private static WriteBatch randomBatch(Random random, int size) {
    var documents = new RandomDocuments(random, VOCABULARY);
    List<Mutation> mutations = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      String id = "d" + random.nextInt(IDS);
      mutations.add(
          random.nextInt(10) == 0
              ? new Mutation.Delete(id, null)
              : new Mutation.Put(id, documents.next(), null));
    }
    return batch(mutations);
  }

  private static long count(MetricRegistry registry, String name) {
    return registry.counter("block_cache." + name).getCount();
  }
}
