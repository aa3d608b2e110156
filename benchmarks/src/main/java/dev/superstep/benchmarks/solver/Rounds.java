package dev.superstep.benchmarks.solver;

import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Lets contenders take turns at the same operations, and compares them round by round. */
final class Rounds {
  static final int COUNT = 3;
  static final int CLIENTS = 16;

  static final int MOST_WARM_UP_LAPS = 12;
  private static final int OPERATIONS_APART = 10_000_019;

  private final Map<String, List<Clients.Result>> results = new LinkedHashMap<>();
  private final WarmUp warmUp;
  private int firstOperation;

  /** Warms up, and then runs the rounds that count. */
  Rounds(Map<String, Function<Clients, Clients.Result>> contenders, int clients, Duration length) {
    Runnable round =
        () -> {
          contenders.forEach(
              (name, contender) ->
                  results
                      .computeIfAbsent(name, _ -> new ArrayList<>())
                      .add(contender.apply(new Clients(clients, firstOperation, length))));
          firstOperation += OPERATIONS_APART;
        };
    warmUp =
        WarmUp.forAtMostLaps(
            MOST_WARM_UP_LAPS,
            _ -> {
              round.run();
              return results.values().stream()
                  .mapToDouble(turns -> turns.getLast().throughput())
                  .toArray();
            });
    results.clear();
    for (int i = 0; i < COUNT; i++) {
      round.run();
    }
  }

  /** The ratio is that of the throughputs. */
  Row compare(String name, String solver, String rival) {
    return new Row(name)
        .ratios(ratios(solver, rival, Clients.Result::throughput))
        .with("perSecond", median(solver, Clients.Result::throughput))
        .with("rivalPerSecond", median(rival, Clients.Result::throughput))
        .with("meanUs", median(solver, Clients.Result::meanMicros))
        .with("rivalMeanUs", median(rival, Clients.Result::meanMicros))
        .with("worstUs", median(solver, Clients.Result::worstMicros))
        .with("rivalWorstUs", median(rival, Clients.Result::worstMicros))
        .warmUp(warmUp);
  }

  WarmUp warmUp() {
    return warmUp;
  }

  double[] ratios(String above, String below, ToDoubleFunction<Clients.Result> figure) {
    double[] numerators = figures(above, figure);
    double[] denominators = figures(below, figure);
    return IntStream.range(0, COUNT).mapToDouble(i -> numerators[i] / denominators[i]).toArray();
  }

  double median(String contender, ToDoubleFunction<Clients.Result> figure) {
    return Row.median(figures(contender, figure));
  }

  private double[] figures(String contender, ToDoubleFunction<Clients.Result> figure) {
    return results.getOrDefault(contender, List.of()).stream().mapToDouble(figure).toArray();
  }
}
