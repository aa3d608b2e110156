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
import org.apache.lucene.search.LRUQueryCache;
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
    Duel duel = duel(1);
    Indexes indexes = indexes(scratch, report);
    long heapBefore = heapInUse();
    try (LuceneSide lucene = new LuceneSide(indexes.lucene(), false)) {
      long heapWithLucene = heapInUse();
      try (SuperstepSide superstep =
          new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint())) {
        for (Case kind : Case.values()) {
          if (only.isEmpty() || only.contains(kind.label)) {
            measure(kind, duel, superstep, lucene, report);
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

  private void measure(
      Case kind, Duel duel, SuperstepSide superstep, LuceneSide lucene, Report report)
      throws IOException {
    List<Case.Pair> pairs = pairs(kind, lucene);
    if (pairs.isEmpty()) {
      report.progress(kind.label + " is left out: no query of two or more words matches");
      return;
    }
    LRUQueryCache filters = kind == Case.FILTERED_10_REPEATED ? lucene.cacheFilters() : null;
    Pass ours = Pass.chained(pairs.size(), number -> superstep.search(pairs.get(number)));
    Pass theirs = Pass.blocking(pairs.size(), number -> lucene.run(pairs.get(number)));
    Row row =
        duel.run(kind.label, ours, "lucene", theirs)
            .with("luceneCacheHits", filters == null ? 0 : filters.getHitCount());
    lucene.cacheNothing();
    long mismatches = 0;
    for (Case.Pair pair : pairs) {
      mismatches += lucene.agrees(pair, superstep.search(pair).join()) ? 0 : 1;
    }
    report.add(row.with("queries", pairs.size()).mismatches(mismatches));
    if (kind.needsEveryWord()) {
      // Programs that read the report know these rows by both names.
      report.add(row.alsoNamed(kind.label + "-matching"));
    }
  }

  private static long heapInUse() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
