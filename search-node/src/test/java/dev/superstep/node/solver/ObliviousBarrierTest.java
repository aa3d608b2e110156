package dev.superstep.node.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

class ObliviousBarrierTest {
  @Test
  void eachMergerSeesTheWorkOfAllItsHelpers() {
    int threads = 4;
    int rounds = 2000;
    ObliviousBarrier barrier = new ObliviousBarrier(threads);
    int[][] work = new int[rounds][threads];
    List<CompletableFuture<Void>> runs = new ArrayList<>();
    ExecutorService pool = Executors.newCachedThreadPool(Thread.ofPlatform().daemon().factory());
    for (int number = 0; number < threads; number++) {
      int thread = number;
      Runnable run =
          () -> {
            for (int round = 0; round < rounds; round++) {
              work[round][thread] = 1;
              int merger = round % threads;
              if (merger == thread) {
                barrier.await(merger, threads - 1);
                assertThat(work[round]).containsOnly(1);
              } else {
                barrier.arrive(merger);
              }
            }
          };
      runs.add(CompletableFuture.runAsync(run, pool));
    }
    runs.forEach(SolverFixture::get);
    pool.shutdown();
  }
}
