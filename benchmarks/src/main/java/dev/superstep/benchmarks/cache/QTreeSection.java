package dev.superstep.benchmarks.cache;

import static java.util.Objects.requireNonNull;

import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.intervals.IntervalBenchmark;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the Q-Tree's JMH benchmark. The ratio is to the locked interval tree. */
final class QTreeSection implements Section {
  @Override
  public void run(Workload workload, Report report) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(IntervalBenchmark.class.getName())
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    Map<String, Map<String, double[]>> cases = new LinkedHashMap<>();
    for (RunResult result : new Runner(options).run()) {
      BenchmarkParams params = result.getParams();
      String operation = params.getBenchmark().replaceAll(".*\\.", "");
      cases
          .computeIfAbsent(
              "qtree-" + operation + "-" + params.getParam("size"), _ -> new HashMap<>())
          .put(params.getParam("structure"), rates(result));
    }
    cases.forEach(
        (name, rates) -> {
          double[] qtree = requireNonNull(rates.get("qtree"));
          double[] locked = requireNonNull(rates.get("locked"));
          double[] scan = requireNonNull(rates.get("scan"));
          report.add(
              new Row(name)
                  .ratios(
                      IntStream.range(0, qtree.length)
                          .mapToDouble(i -> qtree[i] / locked[i])
                          .toArray())
                  .with("perSecond", Row.median(qtree))
                  .with("lockedTree", Row.median(locked))
                  .with("scan", Row.median(scan)));
        });
  }

  /** The rate in each of JMH's iterations. */
  private static double[] rates(RunResult result) {
    return result.getAggregatedResult().getIterationResults().stream()
        .mapToDouble(iteration -> iteration.getPrimaryResult().getScore())
        .toArray();
  }
}
