package dev.superstep.node.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.testing.Seeds;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolverStepsTest extends SolverFixture {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void operationsTakeEffectInQueueOrderWhileTheThreadCountChanges(int threads) {
    Seeds.run(
        random -> {
          start(SETTINGS.withThreads(threads), () -> clock.addAndGet(10));
          List<CompletableFuture<Long>> results = new ArrayList<>();
          List<Long> expected = new ArrayList<>();
          long writes = 0;
          for (int i = 0; i < 10_000; i++) {
            if (random.nextInt(4) == 0) {
              Counters.Increment increment = counters.new Increment();
              increment.termUpdates = random.nextInt(2000);
              solver.submit(increment);
              results.add(increment.result);
              expected.add(++writes);
            } else {
              int slices = random.nextInt(30);
              Counters.Sum sum = counters.new Sum(slices, random.nextLong(2 * COSTLY));
              if (random.nextInt(20) == 0) {
                sum.load = () -> {};
              }
              results.add(submit(sum));
              expected.add(writes * slices);
            }
            if (random.nextInt(200) == 0) {
              solver.setThreads(1 + random.nextInt(threads));
            } else if (random.nextInt(100) == 0) {
              assertThat(get(results.getLast())).isEqualTo(expected.getLast());
            }
          }
          assertThat(results.stream().map(SolverFixture::get).toList()).isEqualTo(expected);
        });
  }

  @Test
  void allThreadsShareACostlyQuery() {
    start(SETTINGS.withThreads(4));
    get(write());
    CountDownLatch together = new CountDownLatch(4);
    Counters.Sum sum = counters.new Sum(100, COSTLY);
    sum.duringSlice = () -> meet(together);
    assertThat(get(submit(sum))).isEqualTo(100);
    assertThat(sum.rankers).hasSize(4);
  }

  @Test
  void theMergersRolePassesFromQueryToQuery() {
    start(SETTINGS.withThreads(2));
    Thread previous = null;
    for (int i = 0; i < 6; i++) {
      Counters.Sum sum = counters.new Sum(2, COSTLY);
      CountDownLatch together = new CountDownLatch(2);
      sum.duringSlice = () -> meet(together);
      get(submit(sum));
      assertThat(sum.merger).isNotSameAs(previous);
      previous = sum.merger;
      eventually(() -> sum.rankers.stream().allMatch(SolverStepsTest::isParked));
    }
  }

  @Test
  void aHelperGoesOnWhileTheMergerIsStillAtWork() {
    start(SETTINGS.withThreads(2));
    CountDownLatch together = new CountDownLatch(2);
    CountDownLatch release = new CountDownLatch(1);
    AtomicReference<Thread> beginner = new AtomicReference<>();
    Counters.Sum slow =
        counters.new Sum(2, COSTLY) {
          @Override
          public Scan<Object> begin() {
            beginner.set(Thread.currentThread());
            return super.begin();
          }
        };
    slow.duringSlice =
        () -> {
          meet(together);
          if (Thread.currentThread().equals(beginner.get())) {
            pass(release);
          }
        };
    solver.submit(slow);
    pass(together);

    get(submit(cheap()));
    assertThat(slow.result).isNotDone();
    release.countDown();
    get(slow.result);
  }

  @Test
  void aCheapQueryGoesWholeToOneThread() {
    start(SETTINGS.withThreads(4));
    Counters.Sum sum = counters.new Sum(1000, COSTLY - 1);
    sum.duringSlice = Thread::yield;
    get(submit(sum));
    assertThat(sum.rankers).containsExactly(sum.merger);
  }

  @Test
  void cheapQueriesRunSideBySide() {
    start(SETTINGS.withThreads(3));
    CountDownLatch together = new CountDownLatch(3);
    List<CompletableFuture<Long>> results = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Counters.Sum sum = cheap();
      sum.duringSlice = () -> meet(together);
      results.add(submit(sum));
    }
    assertThat(results.stream().map(SolverFixture::get)).containsExactly(0L, 0L, 0L);
  }

  @Test
  void neighbouringWritesShareOneStepAndItsTermsAreDivided() {
    start(SETTINGS.withThreads(4));
    CountDownLatch together = new CountDownLatch(4);
    counters.duringUpdate = () -> meet(together);
    CountDownLatch release = block();
    for (int i = 0; i < 50; i++) {
      solver.submit(counters.new Increment());
    }
    CompletableFuture<Long> after = submit(cheap());
    release.countDown();

    assertThat(get(after)).isEqualTo(50);
    assertThat(count("solver.write.steps")).isEqualTo(1);
    assertThat(counters.updaters).hasSize(4);
  }

  @Test
  void threadsComeAndGoOnARunningSolver() {
    start(SETTINGS);
    solver.setThreads(3);
    CountDownLatch together = new CountDownLatch(3);
    Counters.Sum sum = counters.new Sum(3, COSTLY);
    sum.duringSlice = () -> meet(together);
    get(submit(sum));

    solver.setThreads(1);
    eventually(() -> sum.rankers.stream().filter(Thread::isAlive).count() == 1);
    assertThat(get(write())).isEqualTo(1);
    assertThatThrownBy(() -> solver.setThreads(0)).hasMessageContaining("from 1 to 256, not 0");
  }

  @Test
  void aChainOfQueriesDoesNotDeepenTheStack() {
    start(SETTINGS);
    Set<Integer> depths = new HashSet<>();
    CompletableFuture<Long> done = new CompletableFuture<>();
    chain(1000, depths, done);
    get(done);
    assertThat(depths).hasSize(1);
  }

  @Test
  void aFailingSliceFailsItsQueryAlone() {
    start(SETTINGS.withThreads(2));
    Counters.Sum broken = counters.new Sum(10, COSTLY);
    broken.duringSlice =
        () -> {
          throw new IllegalStateException("bad block");
        };
    assertThatThrownBy(() -> get(submit(broken))).hasRootCauseMessage("bad block");
    assertThat(get(write())).isEqualTo(1);
    assertThat(get(submit(cheap()))).isEqualTo(1);
  }

  @Test
  void aFailingTargetDoesNotCostTheOtherWritesOfTheStep() {
    start(SETTINGS.withThreads(2));
    Counters other = new Counters();
    other.duringUpdate =
        () -> {
          throw new IllegalStateException("bad list");
        };
    Counters.Increment broken = other.new Increment();
    CountDownLatch release = block();
    solver.submit(broken);
    CompletableFuture<Long> sound = write();
    release.countDown();

    assertThatThrownBy(() -> get(broken.result)).hasRootCauseMessage("bad list");
    assertThat(get(sound)).isEqualTo(1);
  }

  @Test
  void closingFinishesWhatWasAcceptedAndRefusesTheRest() {
    start(SETTINGS.withThreads(2));
    List<CompletableFuture<Long>> accepted = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      accepted.add(write());
      accepted.add(submit(counters.new Sum(5, COSTLY)));
    }
    solver.close();

    assertThat(accepted).allSatisfy(result -> assertThat(result).isCompleted());
    assertThat(write().exceptionNow())
        .isInstanceOfSatisfying(
            SuperstepException.class, e -> assertThat(e.code()).isEqualTo(Code.UNAVAILABLE));
  }

  private void chain(int left, Set<Integer> depths, CompletableFuture<Long> done) {
    solver.submit(
        counters.new Sum(1, 0) {
          @Override
          public void finish() {
            super.finish();
            depths.add(Thread.currentThread().getStackTrace().length);
            if (left == 0) {
              done.complete(0L);
            } else {
              chain(left - 1, depths, done);
            }
          }
        });
  }

  private static boolean isParked(Thread thread) {
    return thread.getState() == Thread.State.WAITING
        && thread.equals(LockSupport.getBlocker(thread));
  }
}
