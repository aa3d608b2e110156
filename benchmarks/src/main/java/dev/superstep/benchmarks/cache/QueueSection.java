package dev.superstep.benchmarks.cache;

import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import dev.superstep.node.blockcache.TournamentQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The tournament queue beside a locked binary heap, with no blocks behind either.
 *
 * <p>Accesses come in lists of 1 to 16 blocks that share a priority. A list that misses claims a
 * slot for each block. One that hits raises the slots of a list that the thread wrote earlier.
 */
final class QueueSection implements Section {
  /** As many as a block cache of 256 MB has. */
  private static final int SLOTS = 1 << 18;

  private static final int MAX_LIST_BLOCKS = 16;
  private static final int LISTS_A_ROUND = 200_000;
  private static final int ROUNDS = 5;
  private static final int MOST_WARM_UP_ROUNDS = 18;

  /** Few enough that two threads' remembered lists have not been evicted yet. */
  private static final int REMEMBERED_LISTS = 1 << 13;

  @Override
  public void run(Workload workload, Report report) {
    for (int hitPercent : new int[] {30, 70}) {
      for (int threads = 1; threads <= 2; threads++) {
        for (int slotsPerNode : new int[] {16, 32, 64}) {
          report.add(compare(hitPercent, threads, slotsPerNode));
        }
      }
    }
  }

  private static Row compare(int hitPercent, int threads, int slotsPerNode) {
    var queue = new TournamentQueue(SLOTS, slotsPerNode);
    var tournament = new Traffic(new VictimQueue.Tournament(queue), hitPercent, threads);
    var heap = new Traffic(new LockedHeap(SLOTS), hitPercent, threads);
    double[] ours = new double[ROUNDS];
    double[] theirs = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      WarmUp warmUp =
          WarmUp.forAtMostLaps(
              MOST_WARM_UP_ROUNDS,
              _ -> new double[] {1 / tournament.round(pool), 1 / heap.round(pool)});
      long replaysBefore = queue.replays();
      long accessesBefore = tournament.accesses;
      for (int round = 0; round < ROUNDS; round++) {
        ours[round] = tournament.round(pool);
        theirs[round] = heap.round(pool);
        ratios[round] = theirs[round] / ours[round];
      }
      return new Row("queue-%dhits-%dthreads-%dslots".formatted(hitPercent, threads, slotsPerNode))
          .ratios(ratios)
          .with("tournamentNs", Row.median(ours))
          .with("heapNs", Row.median(theirs))
          .with(
              "treePercent",
              100.0
                  * (double) (queue.replays() - replaysBefore)
                  / (double) (tournament.accesses - accessesBefore))
          .warmUp(warmUp);
    }
  }

  /** The same accesses for either queue. */
  private static final class Traffic {
    private final AtomicLong clock = new AtomicLong();
    private final List<Callable<Long>> readers = new ArrayList<>();
    private long accesses;

    Traffic(VictimQueue queue, int hitPercent, int threads) {
      for (int thread = 0; thread < threads; thread++) {
        var random = new SplittableRandom(thread);
        int[][] remembered = new int[REMEMBERED_LISTS][];
        for (int list = 0; list < REMEMBERED_LISTS; list++) {
          remembered[list] = new int[1 + random.nextInt(MAX_LIST_BLOCKS)];
        }
        readers.add(() -> read(queue, hitPercent, LISTS_A_ROUND / threads, random, remembered));
      }
    }

    /** Returns the nanoseconds that an access took, all threads together. */
    double round(ExecutorService pool) {
      long start = System.nanoTime();
      long done = Callers.sum(pool, readers);
      accesses += done;
      return (double) (System.nanoTime() - start) / (double) done;
    }

    private long read(
        VictimQueue queue, int hitPercent, int lists, SplittableRandom random, int[][] remembered) {
      long blocks = 0;
      for (int i = 0; i < lists; i++) {
        long priority = clock.incrementAndGet();
        int[] slots = remembered[random.nextInt(REMEMBERED_LISTS)];
        boolean hit = random.nextInt(100) < hitPercent;
        for (int block = 0; block < slots.length; block++) {
          if (hit) {
            queue.hit(slots[block], priority);
          } else {
            slots[block] = Math.max(0, queue.miss(priority));
          }
        }
        blocks += slots.length;
      }
      return blocks;
    }
  }
}
