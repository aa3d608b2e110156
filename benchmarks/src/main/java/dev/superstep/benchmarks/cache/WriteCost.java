package dev.superstep.benchmarks.cache;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import com.google.common.collect.Lists;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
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
import java.util.function.BiConsumer;
import java.util.function.IntToLongFunction;
import java.util.function.Predicate;

/**
 * Times the same writes on a shard with 100,000 cached entries and on one with none, by turns.
 * First on the engine alone, where the cache's share of the time is as large as it can be, and then
 * as a client meets them, through a broker and a node with its log.
 */
final class WriteCost implements Section {
  private static final int ENTRIES = 100_000;
  private static final int ROUNDS = 7;
  private static final int MOST_WARM_UP_LAPS = 9;

  /** The share of a kind's documents that is set aside for warming up. */
  private static final double WARM_UP_SHARE = 0.3;

  /** After each round, one in this many of the cached searches is compared with solving it. */
  private static final int CHECK_EVERY = 350;

  /** Each kind writes a share of the spare documents that no other does. */
  private enum Kind {
    BULK_INSERTS("bulk-inserts", 0, 0.55),
    BULK_REPLACES("bulk-replaces", 0.55, 0.85),
    SINGLE_INSERTS("single-inserts", 0.85, 1);

    private final String label;
    private final double from;
    private final double to;

    Kind(String label, double from, double to) {
      this.label = label;
      this.from = from;
      this.to = to;
    }
  }

  /** A shard that takes writes, and returns when all are acknowledged. */
  private interface Side extends BiConsumer<Kind, List<Mutation.Put>> {}

  @Override
  public void run(Workload workload, Report report) throws IOException {
    List<ShardQuery> searches = searches(workload);
    onTheEngine(workload, searches, report);
    served(workload, searches, report);
  }

  private static void onTheEngine(Workload workload, List<ShardQuery> searches, Report report)
      throws IOException {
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
        report.add(
            race(
                "writes-",
                kind,
                workload,
                side(empty),
                side(full),
                full.metrics(),
                round -> mismatches(searches, round, search -> agrees(full, search))));
      }
    }
  }

  private static void served(Workload workload, List<ShardQuery> searches, Report report)
      throws IOException {
    try (var served = new ServedCollections(workload.newFolder())) {
      served.create("empty", workload.indexed());
      served.create("full", workload.indexed());
      served.searchAll("full", searches);
      Side empty = side(served, "empty");
      Side full = side(served, "full");
      for (Kind kind : List.of(Kind.BULK_INSERTS, Kind.SINGLE_INSERTS)) {
        report.add(
            race(
                "writes-served-",
                kind,
                workload,
                empty,
                full,
                served.metrics(),
                round -> mismatches(searches, round, search -> served.agrees("full", search))));
      }
    }
  }

  private static Side side(Replica replica) {
    return (kind, puts) -> {
      if (kind == Kind.SINGLE_INSERTS) {
        puts.forEach(put -> replica.write(List.of(put)).join());
      } else {
        replica.writeAll(List.copyOf(puts));
      }
    };
  }

  private static Side side(ServedCollections served, String collection) {
    return (kind, puts) -> {
      if (kind == Kind.SINGLE_INSERTS) {
        puts.forEach(put -> served.put(collection, put));
      } else {
        served.putAll(collection, puts);
      }
    };
  }

  private static Row race(
      String prefix,
      Kind kind,
      Workload workload,
      Side empty,
      Side full,
      MetricRegistry metrics,
      IntToLongFunction mismatchesAfterRound) {
    List<Mutation.Put> all = mutations(kind, workload);
    List<Mutation.Put> warming = all.subList(0, (int) (WARM_UP_SHARE * all.size()));
    List<Mutation.Put> timed = all.subList(warming.size(), all.size());
    WarmUp warmUp =
        WarmUp.forAtMostLaps(
            MOST_WARM_UP_LAPS,
            lap -> {
              List<Mutation.Put> part = part(warming, lap, MOST_WARM_UP_LAPS);
              return new double[] {rate(kind, empty, part), rate(kind, full, part)};
            });
    Counter visited = metrics.counter("result_cache.candidates");
    Counter patched = metrics.counter("result_cache.patches");
    long visits = visited.getCount();
    long patches = patched.getCount();
    double[] emptyRates = new double[ROUNDS];
    double[] fullRates = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    long mismatches = 0;
    for (int round = 0; round < ROUNDS; round++) {
      List<Mutation.Put> part = part(timed, round, ROUNDS);
      emptyRates[round] = rate(kind, empty, part);
      fullRates[round] = rate(kind, full, part);
      ratios[round] = fullRates[round] / emptyRates[round];
      mismatches += mismatchesAfterRound.applyAsLong(round);
    }
    return new Row(prefix + kind.label)
        .ratios(ratios)
        .with("perSecond", Row.median(fullRates))
        .with("emptyPerSecond", Row.median(emptyRates))
        .with("visitsPerWrite", (double) (visited.getCount() - visits) / timed.size())
        .with("patchesPerWrite", (double) (patched.getCount() - patches) / timed.size())
        .with("entries", (Long) metrics.gauge("result_cache.entries").getValue())
        .warmUp(warmUp)
        .mismatches(mismatches);
  }

  private static List<Mutation.Put> part(List<Mutation.Put> all, int number, int parts) {
    return all.subList(all.size() * number / parts, all.size() * (number + 1) / parts);
  }

  private static List<Mutation.Put> mutations(Kind kind, Workload workload) {
    List<Corpus.Document> spare = workload.spare();
    List<Mutation.Put> mutations = new ArrayList<>();
    for (int i = (int) (kind.from * spare.size()); i < (int) (kind.to * spare.size()); i++) {
      Corpus.Document owner = (kind == Kind.BULK_REPLACES ? workload.indexed() : spare).get(i);
      mutations.add(new Mutation.Put(owner.id(), spare.get(i).source(), null));
    }
    return mutations;
  }

  private static double rate(Kind kind, Side side, List<Mutation.Put> mutations) {
    long start = System.nanoTime();
    side.accept(kind, mutations);
    return mutations.size() * 1e9 / (System.nanoTime() - start);
  }

  /** The log's distinct queries, and as many of them again under range filters as it takes. */
  private static List<ShardQuery> searches(Workload workload) {
    int entries = Math.min(ENTRIES, workload.indexed().size());
    List<Query> plain = workload.distinct(entries);
    Set<Query> queries = new LinkedHashSet<>(plain);
    Random random = new Random(4);
    for (int i = 0; queries.size() < entries && i < 2 * entries; i++) {
      queries.add(Query.Bool.filtered(plain.get(i % plain.size()), Corpus.randomRange(random)));
    }
    return HitRates.firstPages(List.copyOf(queries));
  }

  private static long mismatches(
      List<ShardQuery> searches, int round, Predicate<ShardQuery> agrees) {
    long mismatches = 0;
    for (int i = round; i < searches.size(); i += CHECK_EVERY) {
      mismatches += agrees.test(searches.get(i)) ? 0 : 1;
    }
    return mismatches;
  }

  private static boolean agrees(Replica replica, ShardQuery search) {
    List<ShardAnswer> answers = replica.searchAll(List.of(search, search.withCache(false)));
    return Replica.agree(answers.get(0), answers.get(1));
  }

  private static long usedHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
