package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Benchmark;
import dev.superstep.benchmarks.frame.QueryLog;
import dev.superstep.benchmarks.frame.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the benchmarks against Lucene. */
abstract class SingleThreadBenchmark extends Benchmark {
  @Option(
      names = "--max-queries",
      paramLabel = "N",
      description = "Use the first N distinct queries (default: ${DEFAULT-VALUE}).")
  private int maxQueries = 5000;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "Warm up, and then measure, each row for this long (default: ${DEFAULT-VALUE}).")
  private double seconds = 3;

  @Option(
      names = "--keep",
      paramLabel = "DIR",
      description = "Keep the indexes here, for later runs on the same corpus to reuse.")
  private @Nullable Path keep;

  final Indexes indexes(Path scratch, Report report) throws IOException {
    return Indexes.in(
        Files.createDirectories(keep == null ? scratch : keep), corpus(), scratch, report);
  }

  /** A working folder on the checkpoint's file system, as segments are linked from there. */
  final Path workFolder(Path scratch, String name) {
    return (keep == null ? scratch : keep).resolve(name);
  }

  final List<Case.Pair> pairs(Case kind) {
    return queries().stream()
        .map(QueryLog::words)
        .distinct()
        .limit(Math.max(1, maxQueries))
        .map(kind::pair)
        .toList();
  }

  final Duration length() {
    return Duration.ofMillis(Math.max(1, (long) (seconds * 1000)));
  }
}
