package dev.superstep.node.faults;

import static dev.superstep.node.faults.FaultyCluster.ELECTION_TIMEOUT;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * One seed of the fault search. The seed fixes what is done and in which order; threads and timers
 * still differ from run to run, so a failure may take several runs to repeat.
 */
final class FaultRun {
  private static final int ROUNDS = 4;

  /** What a run that found nothing wrong has checked. */
  record Summary(int faults, int changes, int writes, int reads, List<Duration> waits) {}

  private final SplittableRandom seeds;
  private int faults;
  private int changes;

  private FaultRun(long seed) {
    seeds = new SplittableRandom(seed);
  }

  static Summary run(long seed, Path folder) {
    FaultRun run = new FaultRun(seed);
    int nodes = run.seeds.nextInt(3, 6);
    try (FaultyCluster cluster = new FaultyCluster(folder, "s" + seed + "-n", nodes)) {
      try {
        cluster.make(FaultyCluster.creation("c1", 1, run.seeds.nextInt(1, 4)));
        return run.play(cluster);
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(
            "with -Dsuperstep.seed=%d: %s\n%s".formatted(seed, e.getMessage(), cluster.describe()),
            e);
      }
    }
  }

  private Summary play(FaultyCluster cluster) {
    try (Workload workload = new Workload(cluster)) {
      Liveness liveness = new Liveness(cluster, workload);
      try (Operator operator = new Operator(cluster, workload, liveness.lostFolders())) {
        Nemesis nemesis = new Nemesis(cluster, operator::hosts);
        for (int round = 0; round < ROUNDS; round++) {
          disturb(operator, nemesis);
          nemesis.relent(nextRandom());
          cluster.journal().note("hold");
          liveness.hold();
        }
        nemesis.mendAll();
        cluster.journal().note("hold, with everything mended");
        liveness.hold();
        operator.awaitRest();
      }
      workload.finish();
      return new Summary(
          faults, changes, workload.writesTaken(), workload.readsChecked(), liveness.waits());
    }
  }

  private void disturb(Operator operator, Nemesis nemesis) {
    for (int steps = seeds.nextInt(2, 6); steps > 0; steps--) {
      switch (seeds.nextInt(7)) {
        case 0, 1, 2 -> {
          changes++;
          operator.act(nextRandom());
        }
        case 3, 4, 5 -> {
          faults++;
          nemesis.strike(nextRandom());
        }
        default -> nemesis.relent(nextRandom());
      }
      // From a millisecond, which catches a change in its first steps, to a few elections.
      LockSupport.parkNanos(
          (long) (4 * ELECTION_TIMEOUT.toNanos() * Math.pow(seeds.nextDouble(), 4)));
    }
  }

  /** Each step draws from its own generator, so that one that goes differently moves no other. */
  private Random nextRandom() {
    return new Random(seeds.nextLong());
  }
}
