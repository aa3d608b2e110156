package dev.superstep.node.faults;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.superstep.node.faults.FaultRun.Summary;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** {@code -Dsuperstep.seed=S -Dsuperstep.seeds=N} runs N seeds from S. */
class FaultSearchIT {
  private static final long FIRST = Long.getLong("superstep.seed", new Random().nextInt(1 << 30));
  private static final int COUNT = Integer.getInteger("superstep.seeds", 4);

  /** A run mostly waits for timeouts, but too many at once would starve each other's. */
  private static final int AT_ONCE =
      Integer.getInteger("superstep.atOnce", Runtime.getRuntime().availableProcessors());

  @TempDir Path root;

  @Test
  void overlappingFaultsLoseNothingAndAMajorityAlwaysServes() throws InterruptedException {
    search(LongStream.range(FIRST, FIRST + COUNT));
  }

  @Test
  @DisabledIfSystemProperty(named = "superstep.seeds", matches = ".*")
  void seedsThatOnceFailedPass() throws InterruptedException {
    search(
        LongStream.of(
            17, // A replica whose deletion was cut short looked damaged.
            515, // A full disk emptied the file that holds the vote.
            542, // The catalog's leader stayed, though it could not store what it had committed.
            547)); // The watch on a leader's disk waited for that disk.
  }

  private void search(LongStream seeds) throws InterruptedException {
    ExecutorService runners = Executors.newFixedThreadPool(AT_ONCE);
    List<Future<Summary>> runs = seeds.mapToObj(seed -> runners.submit(() -> run(seed))).toList();
    runners.shutdown();
    List<Summary> clean = new ArrayList<>();
    List<Throwable> failures = new ArrayList<>();
    for (Future<Summary> run : runs) {
      try {
        clean.add(run.get(10, MINUTES));
      } catch (ExecutionException | TimeoutException e) {
        e.printStackTrace(System.out);
        failures.add(e);
      }
    }
    report(clean, runs.size());
    assertThat(failures).isEmpty();
    assertThat(clean).allMatch(run -> run.writes() > 0 && !run.waits().isEmpty());
  }

  private Summary run(long seed) throws IOException {
    Path folder = root.resolve(Long.toString(seed));
    Summary summary = FaultRun.run(seed, folder);
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    return summary;
  }

  private static void report(List<Summary> clean, int runs) {
    double[] waits =
        clean.stream()
            .flatMap(run -> run.waits().stream())
            .mapToDouble(FaultSearchIT::inElectionTimeouts)
            .sorted()
            .toArray();
    System.out.printf(
        "%d of %d seeds clean: %d faults, %d changes, %d writes, %d reads checked%n",
        clean.size(),
        runs,
        clean.stream().mapToInt(Summary::faults).sum(),
        clean.stream().mapToInt(Summary::changes).sum(),
        clean.stream().mapToInt(Summary::writes).sum(),
        clean.stream().mapToInt(Summary::reads).sum());
    if (waits.length > 0) {
      System.out.printf(
          "%d waits for a write, in election timeouts: median %.1f, p99 %.1f, longest %.1f%n",
          waits.length,
          waits[waits.length / 2],
          waits[waits.length * 99 / 100],
          waits[waits.length - 1]);
    }
  }

  private static double inElectionTimeouts(Duration wait) {
    return (double) wait.toNanos() / FaultyCluster.ELECTION_TIMEOUT.toNanos();
  }
}
