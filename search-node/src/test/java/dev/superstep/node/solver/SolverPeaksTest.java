package dev.superstep.node.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolverPeaksTest extends SolverFixture {
  private static final Duration DELAY = Duration.ofMillis(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void shortQueriesAndWritesPassLongQueriesWhichKeepTheirState(int threads) {
    start(SETTINGS.withThreads(threads));
    get(write());
    List<Counters.Sum> endless = List.of(endless(), endless(), endless(), endless(), endless());
    endless.forEach(solver::submit);

    for (long writes = 2; writes < 20; writes++) {
      assertThat(get(write())).isEqualTo(writes);
      assertThat(get(submit(cheap()))).isEqualTo(writes);
    }
    for (Counters.Sum sum : endless) {
      assertThat(sum.result).isNotDone();
      sum.expired = true;
      assertThat(get(sum.result)).isEqualTo(sum.claimed.get());
    }
  }

  @Test
  void longQueriesAdvanceInTurn() {
    start(SETTINGS);
    StringBuilder order = new StringBuilder();
    List<CompletableFuture<Long>> results = new ArrayList<>();
    CountDownLatch release = block();
    for (String name : List.of("a", "b", "c")) {
      Counters.Sum sum = counters.new Sum(4, COSTLY);
      sum.duringSlice =
          () -> {
            order.append(name);
            clock.addAndGet(QUANTUM.toNanos());
          };
      results.add(submit(sum));
    }
    release.countDown();
    results.forEach(SolverFixture::get);
    assertThat(order).hasToString("aabcabcabcbc");
  }

  @Test
  void aQueryThatOnlyLookedCheapIsPausedToo() {
    start(SETTINGS);
    Counters.Sum sum = endless();
    sum.cost = 0;
    solver.submit(sum);
    assertThat(get(write())).isEqualTo(1);
    sum.expired = true;
    assertThat(get(sum.result)).isZero();
  }

  @Test
  void aQueryWithNoTimeLeftStillRanksOneSlice() {
    start(SETTINGS);
    get(write());
    Counters.Sum sum = endless();
    sum.expired = true;
    assertThat(get(submit(sum))).isEqualTo(1);
  }

  @Test
  void writesAreHeldBackForNoLongerThanTheDelay() {
    start(SETTINGS.withWriteDelay(DELAY));
    CountDownLatch release = block();
    solver.submit(cheap());
    CompletableFuture<Long> first = write();
    clock.addAndGet(DELAY.toNanos() - 1);
    CompletableFuture<Long> overtaking = submit(cheap());
    CompletableFuture<Long> second = write();
    clock.incrementAndGet();
    CompletableFuture<Long> behind = submit(cheap());
    release.countDown();

    assertThat(List.of(get(overtaking), get(first), get(second), get(behind)))
        .containsExactly(0L, 1L, 2L, 2L);
    assertThat(count("solver.write.steps")).isEqualTo(1);
  }

  @Test
  void aHeldWriteDoesNotWaitOnceTheReadsAreDone() {
    start(SETTINGS.withWriteDelay(Duration.ofDays(1)));
    CountDownLatch release = block();
    solver.submit(cheap());
    CompletableFuture<Long> held = write();
    release.countDown();
    assertThat(get(held)).isEqualTo(1);
  }

  @Test
  void aFullQueueRefusesReadsAtOnceButNeverWritesAndRecovers() {
    start(SETTINGS.withCapacity(3));
    CountDownLatch release = block();
    List<CompletableFuture<Long>> accepted =
        List.of(submit(cheap()), submit(cheap()), submit(cheap()));
    CompletableFuture<Long> refused = submit(cheap());
    CompletableFuture<Long> write = write();
    release.countDown();

    assertThat(refused.exceptionNow())
        .hasMessageContaining("queue of 3 reads is full")
        .isInstanceOfSatisfying(
            SuperstepException.class, e -> assertThat(e.code()).isEqualTo(Code.RESOURCE_EXHAUSTED));
    assertThat(accepted.stream().map(SolverFixture::get)).containsOnly(0L);
    assertThat(get(write)).isEqualTo(1);
    assertThat(get(submit(cheap()))).isEqualTo(1);
    assertThat(count("solver.reads.refused")).isEqualTo(1);
  }

  @Test
  void theSolverGoesOnWhileAQueryWaitsForTheDisk() {
    start(SETTINGS);
    get(write());
    CountDownLatch disk = new CountDownLatch(1);
    Counters.Sum cold = counters.new Sum(3, 0);
    cold.load = () -> pass(disk);
    solver.submit(cold);

    assertThat(get(write())).isEqualTo(2);
    assertThat(get(submit(cheap()))).isEqualTo(2);
    assertThat(cold.claimed).hasValue(0);
    disk.countDown();
    assertThat(get(cold.result)).isEqualTo(3);
  }

  @Test
  void aFailedLoadFailsItsQuery() {
    start(SETTINGS);
    Counters.Sum cold = cheap();
    cold.load =
        () -> {
          throw new UncheckedIOException(new IOException("bad sector"));
        };
    assertThatThrownBy(() -> get(submit(cold))).hasRootCauseMessage("bad sector");
  }
}
