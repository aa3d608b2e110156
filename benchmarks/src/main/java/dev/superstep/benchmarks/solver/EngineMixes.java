package dev.superstep.benchmarks.solver;

import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.shard.Engine;
import dev.superstep.node.shard.Mutation;
import dev.superstep.node.shard.Shard;
import dev.superstep.node.shard.WriteBatch;
import dev.superstep.node.shard.WriteOutcome;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The engine on its threads beside itself on one, and beside the same index under a lock. */
record EngineMixes(
    Engine engine, Shard shard, LockedIndex rival, Operations operations, Duration length) {
  private static final int CHECKED_QUERIES = 500;

  /** A prime, so that the checks fall on the writes of every mix. */
  private static final int WRITES_PER_CHECK = 61;

  void run(int threads, Report report) {
    for (Mix mix : Mix.ALL) {
      AtomicLong wrong = new AtomicLong();
      Map<String, Function<Clients, Clients.Result>> contenders = new LinkedHashMap<>();
      contenders.put("solver", clients -> solved(threads, mix, clients, wrong));
      contenders.put("alone", clients -> solved(1, mix, clients, wrong));
      contenders.put("rival", clients -> locked(mix, clients));
      Rounds rounds = new Rounds(contenders, Rounds.CLIENTS, length);
      long mismatches = wrong.get() + differingAnswers(threads, mix);
      String name = "engine/" + mix.name();
      report.add(rounds.compare(name + "/one-thread", "solver", "alone").mismatches(mismatches));
      report.add(
          rounds.compare(name + "/exclusive-writes", "solver", "rival").mismatches(mismatches));
    }
  }

  private Clients.Result solved(int threads, Mix mix, Clients clients, AtomicLong wrong) {
    engine.setThreads(threads);
    Clients.Result result = clients.queueing(operation -> submit(mix, operation, wrong));
    // What one turn leaves to flush and merge must not run during the next contender's.
    shard.tidy().join();
    return result;
  }

  private CompletableFuture<?> submit(Mix mix, int operation, AtomicLong wrong) {
    if (!mix.isWrite(operation)) {
      return mix.clicks()
          ? shard.clicked(operations.clickedTerms(operation), Operations.HITS)
          : shard.search(operations.search(operation));
    }
    Mutation mutation = mix.clicks() ? operations.click(operation) : operations.put(operation);
    CompletableFuture<WriteOutcome> written =
        shard
            .apply(new WriteBatch("", 0, Corpus.SCHEMA, List.of(mutation)))
            .thenApply(
                outcomes -> {
                  wrong.addAndGet(outcomes.getFirst().found() ? 0 : 1);
                  return outcomes.getFirst();
                });
    if (!(mutation instanceof Mutation.Put put)) {
      return written;
    }
    // A write completes inside its step. A read takes this client out of the step before it
    // analyses its next document, as a client with a thread of its own would be. Most are empty.
    return written.thenCompose(
        outcome ->
            operation % WRITES_PER_CHECK == 0
                ? readBack(put.id(), outcome.version(), wrong)
                : shard.get(List.of()));
  }

  private CompletableFuture<List<StoredDocument>> readBack(
      String id, long version, AtomicLong wrong) {
    return shard
        .get(List.of(id))
        .thenApply(
            found -> {
              wrong.addAndGet(found.stream().anyMatch(each -> each.version() >= version) ? 0 : 1);
              return found;
            });
  }

  private Clients.Result locked(Mix mix, Clients clients) {
    Clients.Result result =
        clients.onOwnThreads(
            operation -> {
              if (mix.isWrite(operation) && mix.clicks()) {
                rival.click(operations.click(operation));
              } else if (mix.isWrite(operation)) {
                rival.replace(operations.put(operation));
              } else if (mix.clicks()) {
                var _ = rival.clicked(operations.clickedTerms(operation));
              } else {
                var _ = rival.search(operations.search(operation));
              }
            });
    rival.tidy();
    return result;
  }

  /** Once there have been writes the rival holds other documents, and one thread is the oracle. */
  private long differingAnswers(int threads, Mix mix) {
    int checked = Math.min(CHECKED_QUERIES, operations.queries().size());
    engine.setThreads(1);
    List<ShardAnswer> expected =
        IntStream.range(0, checked)
            .mapToObj(operations::search)
            .map(
                query -> mix.writePercent() == 0 ? rival.search(query) : shard.search(query).join())
            .toList();
    engine.setThreads(threads);
    return IntStream.range(0, checked)
        .filter(i -> !shard.search(operations.search(i)).join().equals(expected.get(i)))
        .count();
  }
}
