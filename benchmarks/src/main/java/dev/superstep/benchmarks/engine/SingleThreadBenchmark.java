package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Benchmark;
import dev.superstep.benchmarks.frame.QueryLog;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the benchmarks against Lucene. */
abstract class SingleThreadBenchmark extends Benchmark {
  @Option(
      names = "--max-queries",
      paramLabel = "N",
      description = "Use the first N distinct queries that suit a row (default: ${DEFAULT-VALUE}).")
  private int maxQueries = 5000;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "Measure each row for this long (default: ${DEFAULT-VALUE}).")
  private double seconds = 3;

  @Option(
      names = "--warm-up",
      paramLabel = "S",
      description =
          "Warm up each row until neither side gets faster, but for at most this long (default:"
              + " ${DEFAULT-VALUE}).")
  private double warmUpSeconds = 30;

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

  /** The first distinct queries that suit the case. Lucene says which match something. */
  final List<Case.Pair> pairs(Case kind, LuceneSide lucene) {
    return queries().stream()
        .map(QueryLog::words)
        .distinct()
        .filter(
            words ->
                !kind.needsEveryWord()
                    || (Set.copyOf(words).size() > 1 && lucene.matchesAny(kind.pair(words))))
        .limit(Math.max(1, maxQueries))
        .map(kind::pair)
        .toList();
  }

  /** A duel that takes {@code times} as long as the options say. */
  final Duel duel(int times) {
    if (!(seconds > 0 && warmUpSeconds > 0)) {
      throw SuperstepException.invalid("--seconds and --warm-up must be above 0");
    }
    return new Duel(durationOf(times * warmUpSeconds), durationOf(times * seconds));
  }
}
