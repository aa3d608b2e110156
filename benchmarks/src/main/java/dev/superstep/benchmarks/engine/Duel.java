package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import java.time.Duration;
import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * Times two passes over the same work in alternation, after a cold pass and a warm-up. The sides
 * always run equally many passes, so passes that write leave both with the same documents.
 *
 * @param warmUpCap the most time for warming up both sides
 * @param length about how long the timed rounds take together
 */
record Duel(Duration warmUpCap, Duration length) {
  private static final int ROUNDS = 5;
  private static final double NANOS_PER_MICRO = 1e3;

  /** One side's times. */
  private static final class Side {
    final Pass pass;
    final Histogram nanos = new Histogram(3);

    Side(Pass pass) {
      this.pass = pass;
    }

    /** Runs a pass, and returns its total time. */
    long run() {
      long total = 0;
      for (long each : pass.run()) {
        total += each;
        nanos.recordValue(each);
      }
      return total;
    }
  }

  /** Passes a second. */
  private record Rates(double ours, double theirs) {
    double ratio() {
      return ours / theirs;
    }
  }

  /** The row's keys call the other side {@code peer}. */
  Row run(String name, Pass ourPass, String peer, Pass peerPass) {
    Side ours = new Side(ourPass);
    Side theirs = new Side(peerPass);
    double coldRatio = alternate(ours, theirs, Duration.ZERO).ratio();
    WarmUp warmUp =
        WarmUp.forAtMost(
            warmUpCap,
            lap -> {
              Rates rates = alternate(ours, theirs, lap);
              return new double[] {rates.ours(), rates.theirs()};
            });
    ours.nanos.reset();
    theirs.nanos.reset();
    double[] ratios = new double[ROUNDS];
    Arrays.setAll(ratios, _ -> alternate(ours, theirs, length.dividedBy(ROUNDS)).ratio());
    return new Row(name)
        .ratios(ratios)
        .with("coldRatio", coldRatio)
        .with("meanUs", ours.nanos.getMean() / NANOS_PER_MICRO)
        .with(peer + "MeanUs", theirs.nanos.getMean() / NANOS_PER_MICRO)
        .with("p99Us", ours.nanos.getValueAtPercentile(99) / NANOS_PER_MICRO)
        .with(peer + "P99Us", theirs.nanos.getValueAtPercentile(99) / NANOS_PER_MICRO)
        .warmUp(warmUp);
  }

  private static Rates alternate(Side ours, Side theirs, Duration atLeast) {
    long ourTime = 0;
    long theirTime = 0;
    int passes = 0;
    do {
      theirTime += theirs.run();
      ourTime += ours.run();
      passes++;
    } while (ourTime + theirTime < atLeast.toNanos());
    return new Rates(passes * 1e9 / ourTime, passes * 1e9 / theirTime);
  }
}
