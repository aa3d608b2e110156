package dev.superstep.node.blockcache;

import static dev.superstep.node.blockcache.BlockCache.BLOCK_INTS;
import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.MetricRegistry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BlockCacheTest {
  private final long seed = Long.getLong("superstep.seed", System.nanoTime());
  private final MetricRegistry metrics = new MetricRegistry();

  @ParameterizedTest
  @EnumSource
  void neverReturnsAnotherBlockWhileThreadsFightOverFewSlots(Policy policy) throws Exception {
    try (var cache = cache(70, policy);
        var threads = Executors.newFixedThreadPool(4)) {
      List<Callable<Void>> tasks = new ArrayList<>();
      for (int thread = 0; thread < 4; thread++) {
        var random = new Random(seed + thread);
        tasks.add(
            () -> {
              for (int i = 0; i < 15_000; i++) {
                int term = random.nextInt(1 + random.nextInt(30));
                scan(cache, key(random.nextInt(2), term), 1 + term % 7, 1 + term * 8);
                if (random.nextInt(500) == 0) {
                  cache.dropSegment(random.nextInt(2));
                }
              }
              return null;
            });
      }
      for (var task : threads.invokeAll(tasks)) {
        task.get();
      }
      cache.checkInvariants();
      assertThat(metrics.counter("block_cache.hits").getCount()).isPositive();
      assertThat(metrics.counter("block_cache.evictions").getCount()).isPositive();
      assertThat(cache.usedBytes()).isLessThanOrEqualTo(70 * 1024);
    }
  }

  @ParameterizedTest
  @EnumSource
  void holdsNothingWithoutSpace(Policy policy) {
    try (var cache = cache(0, policy)) {
      scan(cache, 1, 3, BLOCK_INTS);
      assertThat(scan(cache, 1, 3, BLOCK_INTS)).isZero();
    }
  }

  @Test
  void lruEvictsTheListReadLongestAgo() {
    try (var cache = cache(12, Policy.LRU)) {
      for (long list : new long[] {1, 2, 3, 1, 4}) {
        scan(cache, list, 4, BLOCK_INTS);
      }
      assertThat(scan(cache, 1, 4, BLOCK_INTS)).isEqualTo(4);
      assertThat(scan(cache, 3, 4, BLOCK_INTS)).isEqualTo(4);
      assertThat(scan(cache, 2, 4, BLOCK_INTS)).isZero();
    }
  }

  @Test
  void aListLongerThanTheCacheDoesNotEvictItself() {
    try (var cache = cache(10, Policy.LRU)) {
      scan(cache, 1, 25, BLOCK_INTS);
      assertThat(scan(cache, 1, 25, BLOCK_INTS)).isEqualTo(10);
    }
  }

  @Test
  void landlordKeepsACostlyBlockOverNewerCheapOnesButNotForever() {
    try (var cache = cache(2, Policy.LANDLORD)) {
      scan(cache, 1, 1, BLOCK_INTS);
      for (long cheap = 2; cheap < 5; cheap++) {
        scan(cache, cheap, 1, 4);
      }
      assertThat(scan(cache, 1, 1, BLOCK_INTS)).isOne();
      for (long cheap = 5; cheap < 30; cheap++) {
        scan(cache, cheap, 1, 4);
      }
      assertThat(scan(cache, 1, 1, BLOCK_INTS)).isZero();
    }
  }

  @Test
  void staticDynamicKeepsFrequentListsThroughAScanAndStillServesRecentOnes() {
    try (var cache = cache(100, Policy.STATIC_DYNAMIC)) {
      for (int round = 0; round < 10; round++) {
        for (long list = 0; list < 8; list++) {
          scan(cache, list, 10, BLOCK_INTS);
        }
      }
      for (long once = 100; once < 200; once++) {
        scan(cache, once, 10, BLOCK_INTS);
      }
      assertThat(scan(cache, 199, 10, BLOCK_INTS)).isEqualTo(10);
      for (long list = 0; list < 8; list++) {
        assertThat(scan(cache, list, 10, BLOCK_INTS)).isEqualTo(10);
      }
    }
  }

  @Test
  void aListThatBecomesFrequentMovesToTheStaticPart() {
    try (var cache = cache(50, Policy.STATIC_DYNAMIC)) {
      for (int round = 0; round < 5; round++) {
        scan(cache, 1, 40, BLOCK_INTS);
      }
      for (int round = 0; round < 20; round++) {
        scan(cache, 2, 10, BLOCK_INTS);
      }
      for (long once = 100; once < 110; once++) {
        scan(cache, once, 10, BLOCK_INTS);
      }
      assertThat(scan(cache, 2, 10, BLOCK_INTS)).isEqualTo(10);
      cache.checkInvariants();
    }
  }

  @ParameterizedTest
  @EnumSource
  void droppingASegmentFreesItsBlocksAlone(Policy policy) {
    try (var cache = cache(100, policy)) {
      scan(cache, key(1, 7), 20, BLOCK_INTS);
      scan(cache, key(2, 7), 30, BLOCK_INTS);
      cache.dropSegment(1);
      assertThat(cache.usedBytes()).isEqualTo(30 * 1024);
      assertThat(scan(cache, key(2, 7), 30, BLOCK_INTS)).isEqualTo(30);
      cache.dropSegment(2);
      assertThat(metrics.getGauges().get("block_cache.heap_bytes").getValue()).isEqualTo(0L);
    }
  }

  @Test
  void singleBlocksOfVeryLongListsStayWithinTheHeapBoundAndStillTakeTurns() {
    try (var cache = cache(256, Policy.LRU)) {
      int[] block = new int[BLOCK_INTS];
      int admittedLate = 0;
      for (long list = 0; list < 2_000; list++) {
        cache.list(list, 10_000).write(0, block, 0, BLOCK_INTS);
        if (list > 1_000 && cache.list(list, 10_000).read(0, block, 0, BLOCK_INTS)) {
          admittedLate++;
        }
        assertThat((Long) metrics.getGauges().get("block_cache.heap_bytes").getValue())
            .isLessThanOrEqualTo(256 << 10);
      }
      assertThat(admittedLate).isPositive();
      cache.checkInvariants();
    }
  }

  private BlockCache cache(int blocks, Policy policy) {
    return new BlockCache(blocks * 1024L, policy, metrics);
  }

  private static long key(int segment, int term) {
    return (long) segment << 32 | term;
  }

  /** Reads a list as a search does, checks every hit's content, and returns the hits. */
  private int scan(BlockCache cache, long key, int blocks, int length) {
    BlockCache.CachedList list = cache.list(key, blocks);
    int[] expected = new int[length];
    int[] track = new int[3 + length];
    int hits = 0;
    for (int block = 0; block < blocks; block++) {
      Arrays.fill(expected, Long.hashCode(key * 1_000_003) * 31 + block);
      if (!list.read(block, track, 3, length)) {
        list.write(block, expected, 0, length);
      } else if (Arrays.equals(track, 3, track.length, expected, 0, length)) {
        hits++;
      } else {
        throw new AssertionError("wrong content in block " + block + ", seed " + seed);
      }
    }
    return hits;
  }
}
