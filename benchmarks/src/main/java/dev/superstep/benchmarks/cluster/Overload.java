package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Offers a server three times its peak, and then half of it. */
final class Overload {
  private static final int TIMES_THE_PEAK = 3;
  private static final int OPENING_STRETCHES = 3;

  private record Round(double peak, Load.Result flooded, Load.Result after) {}

  private Overload() {}

  /** The ratio is the share of its peak throughput that the server keeps. */
  static Row measure(String name, Side side, Script script, Turns.Pace pace) {
    WarmUp warmUp = Turns.warmUp(side, script, pace.warmUpCap());
    Supplier<Request> requests = script.requests().of(side, 1);
    Supplier<Load> turn = () -> new Load(side, requests, pace.turn());
    List<Round> rounds = new ArrayList<>();
    while (rounds.size() < Turns.ROUNDS) {
      double peak =
          Math.max(
              turn.get().closedLoop().throughput(),
              turn.get().closedLoop(4 * Load.CLIENTS).throughput());
      // The first stretches open the connections, and compile the path of a refusal.
      for (int stretch = 0; rounds.isEmpty() && stretch < OPENING_STRETCHES; stretch++) {
        var _ = turn.get().atRate(TIMES_THE_PEAK * peak);
      }
      Load.Result flooded = turn.get().atRate(TIMES_THE_PEAK * peak);
      rounds.add(new Round(peak, flooded, turn.get().atRate(peak / 2)));
    }
    return row(name, rounds).warmUp(warmUp);
  }

  private static Row row(String name, List<Round> rounds) {
    return new Row(name)
        .ratios(
            rounds.stream().mapToDouble(each -> each.flooded.throughput() / each.peak).toArray())
        .with("peakPerSecond", median(rounds, Round::peak))
        .with(
            "offeredPerSecond",
            median(
                rounds,
                each ->
                    each.flooded.throughput() + each.flooded.unanswered() / each.flooded.seconds()))
        .with("answeredPerSecond", median(rounds, each -> each.flooded.throughput()))
        .with("answeredP99Ms", median(rounds, each -> each.flooded.p99Millis()))
        .with(
            "refusedP99Ms",
            median(rounds, each -> each.flooded.refused().getValueAtPercentile(99) / 1000.0))
        .with("afterP99Ms", median(rounds, each -> each.after.p99Millis()))
        .with(
            "afterRefused",
            rounds.stream().mapToLong(each -> each.after.refused().getTotalCount()).sum())
        .mismatches(
            rounds.stream().mapToLong(each -> each.flooded.failed() + each.after.failed()).sum());
  }

  private static double median(List<Round> rounds, ToDoubleFunction<Round> figure) {
    return Row.median(rounds.stream().mapToDouble(figure).toArray());
  }
}
