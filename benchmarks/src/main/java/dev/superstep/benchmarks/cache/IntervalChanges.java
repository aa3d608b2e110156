package dev.superstep.benchmarks.cache;

import com.google.common.collect.Lists;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.broker.routing.RoutingMode;
import dev.superstep.broker.routing.RoutingSettings;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.ShardQuery;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The hit rate over three interval changes, when all queries move at once and when groups take
 * turns. Clock mode puts the changes at round times. The first ten minutes only warm the caches.
 */
final class IntervalChanges implements Section {
  private static final int QUERIES = 5_000;
  private static final long CACHE_BYTES = 6 << 20;
  private static final int SEARCHES_PER_SECOND = 50;
  private static final int WINDOW_SECONDS = 20;
  private static final int WARMING_SECONDS = 600;
  private static final int MEASURED_SECONDS = 2_700;

  private final @Nullable Path plot;

  IntervalChanges(@Nullable Path plot) {
    this.plot = plot;
  }

  @Override
  public void run(Workload workload, Report report) throws IOException {
    List<ShardQuery> searches =
        Zipf.draw(
            HitRates.firstPages(workload.distinct(QUERIES)),
            0.75,
            (WARMING_SECONDS + MEASURED_SECONDS) * SEARCHES_PER_SECOND);
    RoutingSettings clock = RoutingSettings.defaults().withMode(RoutingMode.CLOCK);
    double[] together = windows(workload, searches, clock.withGroups(1));
    double[] staggered = windows(workload, searches, clock);
    report.add(row("intervals-together", together, together));
    report.add(row("intervals-staggered", staggered, together));
    if (plot != null) {
      String svg =
          new HitRatePlot(WINDOW_SECONDS, MEASURED_SECONDS)
              .draw(together, staggered, clock.groups());
      try {
        Files.writeString(plot, svg);
      } catch (IOException e) {
        throw SuperstepException.invalid("cannot write the plot " + plot + ": " + e);
      }
    }
  }

  private static double[] windows(
      Workload workload, List<ShardQuery> searches, RoutingSettings routing) throws IOException {
    int warming = WARMING_SECONDS * SEARCHES_PER_SECOND;
    try (ReplicaSet replicas =
        new ReplicaSet(workload, CACHE_BYTES, routing, SEARCHES_PER_SECOND)) {
      double _ = replicas.hitPercent(searches.subList(0, warming));
      return Lists.partition(
              searches.subList(warming, searches.size()), WINDOW_SECONDS * SEARCHES_PER_SECOND)
          .stream()
          .mapToDouble(replicas::hitPercent)
          .toArray();
    }
  }

  private static Row row(String name, double[] windows, double[] baseline) {
    double lowest = Arrays.stream(windows).min().orElseThrow();
    return new Row(name)
        .ratio(lowest / Arrays.stream(baseline).min().orElseThrow())
        .with("lowestPercent", lowest)
        .with("hitPercent", Arrays.stream(windows).average().orElseThrow());
  }
}
