package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Row;
import java.time.Duration;
import java.util.List;
import org.HdrHistogram.Histogram;

/** Times two passes over the same work in alternation, after a cold pass and a warm-up of each. */
final class Duel {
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
    long run(boolean recorded) {
      long total = 0;
      for (long each : pass.run()) {
        total += each;
        if (recorded) {
          nanos.recordValue(each);
        }
      }
      return total;
    }
  }

  private Duel() {}

  /**
   * Spends about {@code length} on warming up and as long again on measuring.
   *
   * @param peer the name of the other side in the row's keys
   */
  static Row run(String name, Pass ourPass, String peer, Pass peerPass, Duration length) {
    Side ours = new Side(ourPass);
    Side theirs = new Side(peerPass);
    double coldRatio = (double) theirs.run(false) / ours.run(false);
    // Each for as long, since the compiler needs time rather than passes.
    for (Side side : List.of(theirs, ours)) {
      for (long spent = 0; spent < length.toNanos() / 2; ) {
        spent += side.run(false);
      }
    }
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long ourTime = 0;
      long theirTime = 0;
      while (ourTime + theirTime < length.toNanos() / ROUNDS) {
        theirTime += theirs.run(true);
        ourTime += ours.run(true);
      }
      ratios[round] = (double) theirTime / ourTime;
    }
    return new Row(name)
        .ratios(ratios)
        .with("coldRatio", coldRatio)
        .with("meanUs", ours.nanos.getMean() / NANOS_PER_MICRO)
        .with(peer + "MeanUs", theirs.nanos.getMean() / NANOS_PER_MICRO)
        .with("p99Us", ours.nanos.getValueAtPercentile(99) / NANOS_PER_MICRO)
        .with(peer + "P99Us", theirs.nanos.getValueAtPercentile(99) / NANOS_PER_MICRO);
  }
}
