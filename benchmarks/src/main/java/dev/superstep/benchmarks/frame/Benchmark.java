package dev.superstep.benchmarks.frame;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A subcommand of {@code bench}. It exits with 1 if any row had a mismatch. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public abstract class Benchmark implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--corpus",
      required = true,
      paramLabel = "FILE",
      description = "JSON lines with an id and a body, as bin/make-corpus writes them.")
  private Path corpus;

  @Option(
      names = "--queries",
      required = true,
      paramLabel = "FILE",
      description = "A query a line: plain, after a number and a tab, or as JSON with a \"query\".")
  private Path queries;

  @Option(names = "--documents", paramLabel = "N", description = "Use only the first N documents.")
  private int documents = Integer.MAX_VALUE;

  @Option(names = "--json", description = "Print a JSON line for each row.")
  private boolean json;

  @Option(names = "--chart", paramLabel = "FILE", description = "Draw the ratios as SVG.")
  private @Nullable Path chart;

  /** Runs the benchmark; {@code scratch} is an empty folder that is removed afterwards. */
  protected abstract void run(Report report, Path scratch) throws Exception;

  protected final Corpus corpus() {
    return new Corpus(corpus, documents);
  }

  /** The queries' text, in the file's order. */
  protected final List<String> queries() {
    return QueryLog.read(queries);
  }

  protected static Duration durationOf(double seconds) {
    return Duration.ofNanos((long) (seconds * 1e9));
  }

  @Override
  public final Integer call() throws Exception {
    Report report = new Report(spec.commandLine().getOut(), spec.commandLine().getErr(), json);
    Path scratch = Files.createTempDirectory("superstep-bench");
    try {
      run(report, scratch);
    } finally {
      remove(scratch);
    }
    if (chart != null) {
      Files.writeString(
          chart,
          RatioChart.draw("bench " + spec.name() + ", " + queries.getFileName(), report.rows()));
    }
    return report.hasMismatches() ? 1 : 0;
  }

  /** Unlike a strict walk, this bears with files that a closing index removes meanwhile. */
  private static void remove(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> children = Files.list(path)) {
        for (Path child : children.toList()) {
          remove(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }
}
