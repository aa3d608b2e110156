package dev.superstep.common.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget.Claim;
import dev.superstep.common.testing.Seeds;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private static final int FREE = 1000;

  private final List<Runnable> afterwards = new ArrayList<>();
  private final AtomicInteger refusals = new AtomicInteger();
  private final MemoryBudget budget =
      new MemoryBudget(
          100,
          FREE,
          wanted -> {
            refusals.incrementAndGet();
            return SuperstepException.invalid("no room for " + wanted);
          });

  private Claim claim(long bytes) {
    Claim claim = budget.claimUntil(afterwards::add);
    claim.add(bytes);
    return claim;
  }

  @Test
  void aSmallClaimTouchesNothingSharedAndIsNeverRefused() {
    budget.claim().addAnyway(FREE + 500);

    claim(FREE - 1).add(1);

    assertThat(budget.taken()).isEqualTo(500);
    assertThat(afterwards).isEmpty();
  }

  @Test
  void aRefusedClaimMakesRoomAtOnceAndTakesNoMore() {
    Claim first = claim(FREE + 40);
    Claim second = claim(FREE + 40);

    assertThatThrownBy(() -> second.add(40)).hasMessage("no room for 1080");
    assertThatThrownBy(() -> second.add(1)).hasMessage("no room for 1080");
    first.add(60);

    assertThat(refusals).hasValue(1);
    assertThat(budget.taken()).isEqualTo(100);
    afterwards.forEach(Runnable::run);
    assertThat(budget.taken()).isZero();
  }

  @Test
  void aClaimWhoseWorkIsOverKeepsNothing() {
    Claim claim = budget.claimUntil(Runnable::run);
    claim.add(FREE + 40);

    assertThatThrownBy(() -> claim.add(1)).hasMessageContaining("ended");
    claim.addAnyway(2 * FREE);
    assertThat(budget.taken()).isZero();
    assertThat(refusals).hasValue(0);
  }

  @Test
  void aFailedTryChangesNothing() {
    Claim claim = claim(FREE + 40);

    assertThat(claim.tryAdd(claim.roomAlone() + 1)).isFalse();
    assertThat(budget.taken()).isEqualTo(40);
    claim.resize(FREE + 100);
    assertThat(budget.taken()).isEqualTo(100);
    claim.resize(1);
    assertThat(budget.taken()).isZero();
  }

  @Test
  void threadsNeverHoldMoreThanTheLimitAndGiveAllBack() {
    Seeds.run(
        random -> {
          AtomicLong held = new AtomicLong();
          random.longs(4).parallel().forEach(seed -> claimAtRandom(new Random(seed), held));
          assertThat(budget.taken()).isZero();
        });
  }

  private void claimAtRandom(Random random, AtomicLong held) {
    for (int round = 0; round < 20_000; round++) {
      int bytes = random.nextInt(80);
      try (Claim claim = budget.claim()) {
        if (claim.tryAdd(FREE + bytes)) {
          assertThat(held.addAndGet(bytes)).isLessThanOrEqualTo(budget.limit());
          held.addAndGet(-bytes);
        }
      }
    }
  }
}
