package dev.superstep.benchmarks.cache;

import com.google.common.collect.Lists;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.query.Query;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.shard.Mutation;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * Times the same writes on a replica with 100,000 cached entries and on one with none, by turns. No
 * log or network takes part, so the cache's share of the time is as large as it can be.
 */
final class WriteCost implements Section {
  private static final int ENTRIES = 100_000;
  private static final int ROUNDS = 7;
  private static final int WARM_UP_ROUNDS = 3;

  /** Each kind writes a share of the spare documents that no other does. */
  private enum Kind {
    BULK_INSERTS("writes-bulk-inserts", 0, 0.55),
    BULK_REPLACES("writes-bulk-replaces", 0.55, 0.85),
    SINGLE_INSERTS("writes-single-inserts", 0.85, 1);

    private final String label;
    private final double from;
    private final double to;

    Kind(String label, double from, double to) {
      this.label = label;
      this.from = from;
      this.to = to;
    }
  }

  @Override
  public void run(Workload workload, Report report) throws IOException {
    List<ShardQuery> searches = searches(workload);
    try (Replica empty = workload.replica(0);
        Replica full = workload.replica(Replica.AMPLE_BYTES)) {
      long heap = usedHeap();
      Lists.partition(searches, 100).forEach(full::searchAll);
      report.add(
          new Row("writes-cache-size")
              .with("entries", full.gauge("entries"))
              .with("accountedMB", full.gauge("bytes") / 1e6)
              .with("heapMB", (usedHeap() - heap) / 1e6));
      for (Kind kind : Kind.values()) {
        Row row = race(kind, mutations(kind, workload), empty, full);
        report.add(
            row.with("entries", full.gauge("entries")).mismatches(mismatches(full, searches)));
      }
    }
  }

  private static Row race(Kind kind, List<Mutation> all, Replica empty, Replica full) {
    long visits = full.count("candidates");
    long patches = full.count("patches");
    double[] emptyRates = new double[ROUNDS];
    double[] fullRates = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    int parts = WARM_UP_ROUNDS + ROUNDS;
    for (int part = 0; part < parts; part++) {
      List<Mutation> mutations =
          all.subList(all.size() * part / parts, all.size() * (part + 1) / parts);
      double emptyRate = rate(kind, empty, mutations);
      double fullRate = rate(kind, full, mutations);
      int round = part - WARM_UP_ROUNDS;
      if (round >= 0) {
        emptyRates[round] = emptyRate;
        fullRates[round] = fullRate;
        ratios[round] = fullRate / emptyRate;
      }
    }
    return new Row(kind.label)
        .ratios(ratios)
        .with("perSecond", Row.median(fullRates))
        .with("emptyPerSecond", Row.median(emptyRates))
        .with("visitsPerWrite", (double) (full.count("candidates") - visits) / all.size())
        .with("patchesPerWrite", (double) (full.count("patches") - patches) / all.size());
  }

  private static List<Mutation> mutations(Kind kind, Workload workload) {
    List<Corpus.Document> spare = workload.spare();
    List<Mutation> mutations = new ArrayList<>();
    for (int i = (int) (kind.from * spare.size()); i < (int) (kind.to * spare.size()); i++) {
      Corpus.Document owner = (kind == Kind.BULK_REPLACES ? workload.indexed() : spare).get(i);
      mutations.add(new Mutation.Put(owner.id(), spare.get(i).source(), null));
    }
    return mutations;
  }

  private static double rate(Kind kind, Replica replica, List<Mutation> mutations) {
    long start = System.nanoTime();
    if (kind == Kind.SINGLE_INSERTS) {
      mutations.forEach(mutation -> replica.write(List.of(mutation)).join());
    } else {
      replica.writeAll(mutations);
    }
    return mutations.size() * 1e9 / (System.nanoTime() - start);
  }

  /** The log's distinct queries, and as many of them again under range filters as it takes. */
  private static List<ShardQuery> searches(Workload workload) {
    List<Query> plain = workload.distinct(ENTRIES);
    Set<Query> queries = new LinkedHashSet<>(plain);
    Random random = new Random(4);
    for (int i = 0; queries.size() < ENTRIES && i < 2 * ENTRIES; i++) {
      queries.add(Query.Bool.filtered(plain.get(i % plain.size()), HitRates.range(random)));
    }
    return HitRates.firstPages(List.copyOf(queries));
  }

  private static long mismatches(Replica replica, List<ShardQuery> searches) {
    long mismatches = 0;
    for (int i = 0; i < searches.size(); i += 50) {
      ShardQuery search = searches.get(i);
      List<ShardAnswer> answers = replica.searchAll(List.of(search, search.withCache(false)));
      mismatches += Replica.agree(answers.get(0), answers.get(1)) ? 0 : 1;
    }
    return mismatches;
  }

  private static long usedHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
