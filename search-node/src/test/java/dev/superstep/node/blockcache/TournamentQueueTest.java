package dev.superstep.node.blockcache;

import static dev.superstep.node.blockcache.TournamentQueue.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TournamentQueueTest {
  private final long seed = Long.getLong("superstep.seed", System.nanoTime());

  @ParameterizedTest
  @CsvSource({"1,16", "7,16", "100,1", "100,16", "1000,32", "1024,64"})
  void namesTheSameVictimsAsALinearScan(int slots, int slotsPerNode) {
    var random = new Random(seed);
    var queue = new TournamentQueue(slots, slotsPerNode);
    long[] model = new long[slots];
    for (int step = 1; step < 20_000; step++) {
      long priority = 1L + step / 4 + random.nextInt(50);
      int slot = random.nextInt(slots);
      int action = random.nextInt(20);
      if (action < 12) {
        queue.raise(slot, priority);
        model[slot] = Math.max(model[slot], priority);
      } else if (action == 12) {
        assertThat(queue.tryClaim(slot)).isTrue();
        queue.releaseEmpty(slot);
        model[slot] = TournamentQueue.EMPTY;
      } else {
        int lowest = 0;
        for (int i = 1; i < slots; i++) {
          lowest = model[i] < model[lowest] ? i : lowest;
        }
        int victim = queue.claim(priority);
        assertThat(victim).as("seed %d", seed).isEqualTo(model[lowest] < priority ? lowest : NONE);
        if (victim != NONE) {
          model[victim] = priority;
          queue.release(victim);
        }
      }
    }
    queue.checkInvariants();
  }

  @Test
  void neverGivesAwayASlotInUse() {
    var queue = new TournamentQueue(8, 4);
    for (int slot = 0; slot < 8; slot++) {
      assertThat(queue.pin(slot)).isTrue();
    }
    assertThat(queue.claim(1)).isEqualTo(NONE);
    queue.unpin(5);
    for (long priority = 2; priority < 50; priority++) {
      assertThat(queue.claim(priority)).isEqualTo(5);
      assertThat(queue.pin(5)).as("a claimed slot cannot be read").isFalse();
      queue.release(5);
    }
  }

  @Test
  void hitsNeverTouchTheTreeAndOneListTouchesItOncePerFatNode() {
    var queue = new TournamentQueue(320, 32);
    for (int block = 0; block < 320; block++) {
      queue.release(queue.claim(1));
    }
    assertThat(queue.replays()).isEqualTo(10);
    for (int slot = 0; slot < 320; slot++) {
      queue.raise(slot, 2);
    }
    assertThat(queue.replays()).isEqualTo(10);
  }

  @Test
  void hasNothingToGiveWithoutSlots() {
    assertThat(new TournamentQueue(0, 32).claim(1)).isEqualTo(NONE);
  }
}
