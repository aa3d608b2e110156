package dev.superstep.benchmarks.solver;

import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.node.index.ShardIndex;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.search.ShardSearch;
import dev.superstep.node.solver.ObliviousBarrier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Threads that share every one of a series of real queries, with the merger's role rotating. Only
 * the barrier before the merge differs: the oblivious one, or one at which all threads wait.
 */
final class BarrierComparison {
  private static final int MOST_QUERIES = 5000;

  private interface Barrier {
    void pass(int thread, int merger);
  }

  private record Shared(ShardSearch search, List<ShardSearch.Worker> workers) {}

  private final ShardIndex index;
  private final Operations operations;
  private final int threads;
  private final List<FastTrack> fastTracks;
  private final ShardAnswer[] answers;
  private final List<ShardAnswer> expected;
  private long mismatches;

  BarrierComparison(ShardIndex index, Operations operations, int threads) {
    this.index = index;
    this.operations = operations;
    this.threads = threads;
    answers = new ShardAnswer[Math.min(MOST_QUERIES, operations.queries().size())];
    fastTracks = Stream.generate(FastTrack::new).limit(threads).toList();
    expected =
        IntStream.range(0, answers.length)
            .mapToObj(i -> ShardSearch.solve(index, operations.search(i), fastTracks.getFirst()))
            .toList();
  }

  Row run() {
    ObliviousBarrier counters = new ObliviousBarrier(threads);
    Barrier oblivious =
        (thread, merger) -> {
          if (thread == merger) {
            counters.await(merger, threads - 1);
          } else {
            counters.arrive(merger);
          }
        };
    Phaser phaser = new Phaser(threads);
    Barrier plain = (_, _) -> phaser.arriveAndAwaitAdvance();
    double[] ours = new double[Rounds.COUNT];
    double[] theirs = new double[Rounds.COUNT];
    WarmUp warmUp;
    try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      warmUp =
          WarmUp.forAtMostLaps(
              Rounds.MOST_WARM_UP_LAPS * Rounds.COUNT,
              _ -> new double[] {queriesPerSecond(oblivious, pool), queriesPerSecond(plain, pool)});
      for (int round = 0; round < Rounds.COUNT; round++) {
        ours[round] = queriesPerSecond(oblivious, pool);
        theirs[round] = queriesPerSecond(plain, pool);
      }
    }
    return new Row("barrier/plain")
        .ratios(IntStream.range(0, Rounds.COUNT).mapToDouble(i -> ours[i] / theirs[i]).toArray())
        .with("perSecond", Row.median(ours))
        .with("rivalPerSecond", Row.median(theirs))
        .warmUp(warmUp)
        .mismatches(mismatches);
  }

  private double queriesPerSecond(Barrier barrier, ExecutorService pool) {
    List<Shared> series = new ArrayList<>();
    for (int i = 0; i < answers.length; i++) {
      ShardSearch search = ShardSearch.begin(index, operations.search(i));
      search.divide(threads);
      series.add(new Shared(search, Stream.generate(search::worker).limit(threads).toList()));
    }
    long start = System.nanoTime();
    IntStream.range(0, threads)
        .mapToObj(thread -> CompletableFuture.runAsync(() -> work(series, thread, barrier), pool))
        .toList()
        .forEach(CompletableFuture::join);
    double seconds = (System.nanoTime() - start) / 1e9;
    series.forEach(shared -> shared.search().close());
    mismatches +=
        IntStream.range(0, answers.length).filter(i -> !answers[i].equals(expected.get(i))).count();
    return answers.length / seconds;
  }

  private void work(List<Shared> series, int thread, Barrier barrier) {
    for (int i = 0; i < series.size(); i++) {
      Shared shared = series.get(i);
      boolean more = true;
      while (more) {
        more = shared.workers().get(thread).advance(fastTracks.get(thread));
      }
      int merger = i % threads;
      barrier.pass(thread, merger);
      if (thread == merger) {
        answers[i] = shared.search().finish(shared.workers());
      }
    }
  }
}
