package dev.superstep.benchmarks.cluster;

import com.google.common.primitives.Doubles;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Compilers;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One side's warm-up and timed turns at one kind of traffic. */
final class Turns {
  static final int ROUNDS = 3;

  /**
   * How long things take.
   *
   * @param warmUpCap the most for each side
   */
  record Pace(Duration warmUpCap, Duration turn) {}

  private final Side side;
  private final Script script;
  private final WarmUp warmUp;
  private final List<Load.Result> results = new ArrayList<>();
  private final double[] hitPercents = new double[ROUNDS];
  private final WriteChecks checks;

  private Turns(Side side, Script script, WarmUp warmUp, List<String> queries) {
    this.side = side;
    this.script = script;
    checks = new WriteChecks(side, queries);
    this.warmUp = warmUp;
  }

  /**
   * Warms up each side, and then lets them take turns. The first is Superstep. Where there are
   * writes its answers are checked during its turns, at its own cost. A peer's are checked after
   * each turn, where it promises that writes are seen at once.
   */
  static List<Turns> take(List<Side> sides, Script script, Pace pace, List<String> queries)
      throws IOException, InterruptedException {
    List<Turns> all = new ArrayList<>();
    for (Side side : sides) {
      all.add(new Turns(side, script, warmUp(side, script, pace.warmUpCap()), queries));
    }
    return alternate(all, pace.turn());
  }

  /** The same for Superstep alone. */
  static Turns take(Side side, Script script, Pace pace, List<String> queries)
      throws IOException, InterruptedException {
    return take(List.of(side), script, pace, queries).getFirst();
  }

  /** More turns, for sides that earlier ones have left warm for the same requests. */
  static List<Turns> takeAgain(
      List<Turns> earlier, Script script, Duration turn, List<String> queries)
      throws IOException, InterruptedException {
    return alternate(
        earlier.stream().map(each -> new Turns(each.side, script, each.warmUp, queries)).toList(),
        turn);
  }

  private static List<Turns> alternate(List<Turns> all, Duration turn)
      throws IOException, InterruptedException {
    for (int round = 1; round <= ROUNDS; round++) {
      for (int side = 0; side < all.size(); side++) {
        all.get(side).takeTurn(round, turn, side == 0);
      }
    }
    return all;
  }

  /** Runs the traffic until its rate stops rising. */
  static WarmUp warmUp(Side side, Script script, Duration cap) {
    Supplier<Request> requests = script.requests().of(side, 0);
    WarmUp warmUp =
        WarmUp.forAtMost(
            cap,
            () -> Compilers.of(side.server().processes()),
            lap -> new double[] {new Load(side, requests, lap).closedLoop().throughput()});
    settle(side, script);
    return warmUp;
  }

  private void takeTurn(int round, Duration length, boolean ours)
      throws IOException, InterruptedException {
    Load load = new Load(side, script.requests().of(side, round), length);
    Supplier<Load.Result> turn = () -> script.drive().apply(load);
    Server.CacheCounts before = side.server().cacheCounts();
    results.add(script.writes() && ours ? checks.during(turn) : turn.get());
    hitPercents[round - 1] = side.server().cacheCounts().hitPercentSince(before);
    if (script.writes() && !ours && side.atOnce()) {
      checks.cycle();
    }
    settle(side, script);
  }

  /** What one side leaves to do must not slow the next one's turn. */
  private static void settle(Side side, Script script) {
    if (script.writes()) {
      side.server().awaitUpkeep();
    } else {
      side.server().awaitQuiet();
    }
  }

  /** A row with no peer. Here and below, requests that failed count as mismatches. */
  Row alone(String name, long wrongAnswers) {
    double[] rates = figures(Load.Result::throughput);
    return describe(new Row(name))
        .with("perSecondLow", Doubles.min(rates))
        .with("perSecondHigh", Doubles.max(rates))
        .mismatches(wrongAnswers + mismatches());
  }

  /** A row whose ratio is that of the throughputs. */
  Row byThroughput(String name, Turns peer, long wrongAnswers) {
    return beside(name, peer, over(peer, Load.Result::throughput), wrongAnswers);
  }

  /** A row whose ratio is that of the 99th percentiles of latency. */
  Row byLatency(String name, Turns peer, long wrongAnswers) {
    return beside(name, peer, peer.over(this, Load.Result::p99Millis), wrongAnswers);
  }

  double throughput() {
    return median(Load.Result::throughput);
  }

  private Row beside(String name, Turns peer, double[] ratios, long wrongAnswers) {
    Row row =
        describe(new Row(name).ratios(ratios))
            .with("peerPerSecond", peer.throughput())
            .with("peerP99Ms", peer.median(Load.Result::p99Millis))
            .with("peerCpuUs", peer.median(Load.Result::serverMicros))
            .with("peerHitPercent", Row.median(peer.hitPercents))
            .with("peerWarmUpSeconds", peer.warmUp.seconds())
            .with("peerWarmUpCapped", peer.warmUp.capped());
    return (script.writes() ? row.with("peerRefresh", peer.side.atOnce() ? "true" : "1s") : row)
        .mismatches(wrongAnswers + mismatches() + peer.mismatches());
  }

  private Row describe(Row row) {
    return row.with("caches", side.caches())
        .with("perSecond", throughput())
        .with("p99Ms", median(Load.Result::p99Millis))
        .with("cpuUs", median(Load.Result::serverMicros))
        .with("hitPercent", Row.median(hitPercents))
        .warmUp(warmUp)
        .with("checksUnderWrites", checks.checks());
  }

  private long mismatches() {
    return checks.mismatches() + results.stream().mapToLong(Load.Result::unanswered).sum();
  }

  private double[] over(Turns other, ToDoubleFunction<Load.Result> figure) {
    double[] above = figures(figure);
    double[] below = other.figures(figure);
    return IntStream.range(0, ROUNDS).mapToDouble(i -> above[i] / below[i]).toArray();
  }

  private double median(ToDoubleFunction<Load.Result> figure) {
    return Row.median(figures(figure));
  }

  private double[] figures(ToDoubleFunction<Load.Result> figure) {
    return results.stream().mapToDouble(figure).toArray();
  }
}
