package dev.superstep.benchmarks.solver;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.benchmarks.frame.Benchmark;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.shard.Engine;
import dev.superstep.node.shard.EngineSettings;
import dev.superstep.node.shard.Mutation;
import dev.superstep.node.shard.Shard;
import dev.superstep.node.shard.WriteBatch;
import dev.superstep.node.solver.SolverSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bench solver}. */
@Command(name = "solver", description = "The BP solver beside threads with locks.")
public final class SolverBench extends Benchmark {
  /** Those that writes touch, and all that the list store holds. */
  private static final int WRITTEN_DOCUMENTS = 100_000;

  private static final int LOAD_BATCH = 1000;

  private enum Part {
    BARRIER,
    LONG,
    ENGINE,
    LISTS
  }

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "The length of one contender's turn. Default: ${DEFAULT-VALUE}.")
  private double seconds = 0.5;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The solver's threads. Default: one for each processor.")
  private int threads = SolverSettings.defaults().threads();

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "PART",
      description = "Run some of: barrier, long, engine, lists.")
  private Set<Part> parts = EnumSet.allOf(Part.class);

  @Override
  protected void run(Report report, Path scratch) throws IOException {
    if (!(seconds > 0) || threads < 1 || threads > SolverSettings.MAX_THREADS) {
      throw SuperstepException.invalid(
          "--seconds must be above 0, and --threads from 1 to " + SolverSettings.MAX_THREADS);
    }
    Duration length = Duration.ofNanos((long) (seconds * 1e9));
    Operations operations = new Operations(queries(), corpus().first(WRITTEN_DOCUMENTS).read());
    if (!parts.equals(Set.of(Part.LISTS))) {
      onRealIndex(operations, length, report, scratch);
    }
    if (parts.contains(Part.LISTS)) {
      new ListMixes(operations, length).run(threads, report);
    }
  }

  private void onRealIndex(Operations operations, Duration length, Report report, Path scratch)
      throws IOException {
    EngineSettings settings = EngineSettings.defaults().withThreads(threads);
    try (Engine engine = new Engine(settings, new MetricRegistry())) {
      report.progress("Loading the corpus");
      Shard shard = engine.open(scratch.resolve("engine"), null);
      corpus().forEachBatch(LOAD_BATCH, documents -> load(shard, documents));
      shard.mergeAll().join();
      Path checkpoint = Files.createDirectory(scratch.resolve("checkpoint"));
      shard.checkpoint(checkpoint).join();
      try (LockedIndex rival = new LockedIndex(scratch.resolve("rival"), checkpoint, settings)) {
        if (parts.contains(Part.BARRIER)) {
          report.add(new BarrierComparison(rival.index(), operations, threads).run());
        }
        if (parts.contains(Part.LONG)) {
          report.add(new LongQueries(operations, length).run(settings, checkpoint, scratch));
        }
        if (parts.contains(Part.ENGINE)) {
          report.add(overhead(engine, shard, length));
          new EngineMixes(engine, shard, rival, operations, length).run(threads, report);
        }
      }
    }
  }

  /** A read that does nothing, from its submission to the next one's, on one thread. */
  private static Row overhead(Engine engine, Shard shard, Duration length) {
    engine.setThreads(1);
    Rounds rounds =
        new Rounds(
            Map.of("empty", clients -> clients.queueing(_ -> shard.get(List.of()))),
            Rounds.CLIENTS,
            length);
    return new Row("engine/empty-read")
        .with("microseconds", 1e6 / rounds.median("empty", Clients.Result::throughput))
        .warmUp(rounds.warmUp());
  }

  private static void load(Shard shard, List<Corpus.Document> documents) {
    List<Mutation> puts =
        documents.stream()
            .<Mutation>map(document -> new Mutation.Put(document.id(), document.source(), null))
            .toList();
    // A failure here also fails the merge that follows the load.
    var _ = shard.apply(new WriteBatch("", 0, Corpus.SCHEMA, puts));
  }
}
