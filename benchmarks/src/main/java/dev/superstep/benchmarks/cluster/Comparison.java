package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The turns that two servers took at the same traffic, one after the other. */
record Comparison(List<Load.Result> ours, List<Load.Result> peers) {
  private static final int ROUNDS = 3;

  static Comparison of(
      Server server,
      Server peer,
      Function<Server, Supplier<Request>> traffic,
      Function<Load, Load.Result> drive,
      Duration warmUp,
      Duration length)
      throws InterruptedException {
    Comparison comparison = new Comparison(new ArrayList<>(), new ArrayList<>());
    List<Server> sides = List.of(server, peer);
    List<Supplier<Request>> requests = sides.stream().map(traffic).toList();
    for (int round = 0; round <= ROUNDS; round++) {
      for (int side = 0; side < sides.size(); side++) {
        Load load = new Load(sides.get(side), requests.get(side), round == 0 ? warmUp : length);
        Load.Result result = drive.apply(load);
        sides.get(side).awaitQuiet();
        if (round > 0) {
          (side == 0 ? comparison.ours : comparison.peers).add(result);
        }
      }
    }
    return comparison;
  }

  /** A row whose ratio is that of the throughputs. Requests that failed count as mismatches. */
  Row byThroughput(String name, long wrongAnswers) {
    return row(name, ratios(ours, peers, Load.Result::throughput), wrongAnswers);
  }

  /** A row whose ratio is that of the 99th percentiles of latency. */
  Row byLatency(String name, long wrongAnswers) {
    return row(name, ratios(peers, ours, Load.Result::p99Millis), wrongAnswers);
  }

  double peerThroughput() {
    return median(peers, Load.Result::throughput);
  }

  private Row row(String name, double[] ratios, long wrongAnswers) {
    long unanswered =
        Stream.concat(ours.stream(), peers.stream()).mapToLong(Load.Result::unanswered).sum();
    return new Row(name)
        .ratios(ratios)
        .with("perSecond", median(ours, Load.Result::throughput))
        .with("peerPerSecond", peerThroughput())
        .with("p99Ms", median(ours, Load.Result::p99Millis))
        .with("peerP99Ms", median(peers, Load.Result::p99Millis))
        .with("cpuUs", median(ours, Load.Result::serverMicros))
        .with("peerCpuUs", median(peers, Load.Result::serverMicros))
        .mismatches(wrongAnswers + unanswered);
  }

  private static double[] ratios(
      List<Load.Result> above, List<Load.Result> below, ToDoubleFunction<Load.Result> figure) {
    return IntStream.range(0, ROUNDS)
        .mapToDouble(i -> figure.applyAsDouble(above.get(i)) / figure.applyAsDouble(below.get(i)))
        .toArray();
  }

  private static double median(List<Load.Result> results, ToDoubleFunction<Load.Result> figure) {
    return Row.median(results.stream().mapToDouble(figure).toArray());
  }
}
