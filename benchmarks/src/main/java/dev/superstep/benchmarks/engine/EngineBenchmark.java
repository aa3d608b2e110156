package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Query speed on an index at rest. */
@Command(name = "engine", description = "Queries on one thread, against Lucene.")
public final class EngineBenchmark extends SingleThreadBenchmark {
  private static final double MEGABYTE = 1e6;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "CASE",
      description = "Run only these cases, such as union-10.")
  private List<String> only = new ArrayList<>();

  @Override
  protected void run(Report report, Path scratch) throws IOException {
    List<String> labels = Arrays.stream(Case.values()).map(kind -> kind.label).toList();
    if (!labels.containsAll(only)) {
      throw SuperstepException.invalid("--only takes some of " + String.join(", ", labels));
    }
    Indexes indexes = indexes(scratch, report);
    long heapBefore = heapInUse();
    try (LuceneSide lucene = new LuceneSide(indexes.lucene(), false)) {
      long heapWithLucene = heapInUse();
      try (SuperstepSide superstep =
          new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint())) {
        for (Case kind : Case.values()) {
          if (only.isEmpty() || only.contains(kind.label)) {
            measure(kind, superstep, lucene, report);
          }
        }
        long ours = Indexes.bytesIn(indexes.checkpoint());
        long theirs = Indexes.bytesIn(indexes.lucene());
        report.add(
            new Row("index-size")
                .ratio((double) theirs / ours)
                .mismatches(Math.abs(superstep.documentCount() - lucene.documentCount()))
                .with("diskMb", ours / MEGABYTE)
                .with("luceneDiskMb", theirs / MEGABYTE)
                .with("heapMb", (heapInUse() - heapWithLucene) / MEGABYTE)
                .with("luceneHeapMb", (heapWithLucene - heapBefore) / MEGABYTE)
                .with("blockCacheMb", superstep.blockCacheBytes() / MEGABYTE));
      }
    }
  }

  private void measure(Case kind, SuperstepSide superstep, LuceneSide lucene, Report report)
      throws IOException {
    List<Case.Pair> pairs = pairs(kind);
    report.add(duel(kind.label, pairs, superstep, lucene));
    if (kind == Case.INTERSECTION_10 || kind == Case.PHRASE_10) {
      // Most web queries match nothing this way, and so measure little but the term dictionary.
      List<Case.Pair> matching =
          pairs.stream().filter(pair -> !superstep.search(pair).join().hits().isEmpty()).toList();
      if (!matching.isEmpty()) {
        report.add(duel(kind.label + "-matching", matching, superstep, lucene));
      }
    }
  }

  private Row duel(String name, List<Case.Pair> pairs, SuperstepSide superstep, LuceneSide lucene)
      throws IOException {
    Pass ours = Pass.chained(pairs.size(), number -> superstep.search(pairs.get(number)));
    Pass theirs = Pass.blocking(pairs.size(), number -> lucene.run(pairs.get(number)));
    Row row = Duel.run(name, ours, "lucene", theirs, length());
    long mismatches = 0;
    for (Case.Pair pair : pairs) {
      mismatches += lucene.agrees(pair, superstep.search(pair).join()) ? 0 : 1;
    }
    return row.with("queries", pairs.size()).mismatches(mismatches);
  }

  private static long heapInUse() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
