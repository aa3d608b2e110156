package dev.superstep.benchmarks.engine;

import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.QueryLog;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Endless operations for one side: every tenth is a write, and half of those are replaces. The
 * search after every fifth write counts a word of the written document, so a side that does not see
 * its write at once answers differently from one that does.
 */
final class MixedWorkload {
  private static final int OPERATIONS_PER_PASS = 2000;
  private static final int OPERATIONS_PER_WRITE = 10;

  /** An odd number of writes, so that both inserts and replaces are checked. */
  private static final int OPERATIONS_PER_CHECK = 5 * OPERATIONS_PER_WRITE;

  /** The index that the operations go to. */
  interface Target {
    CompletableFuture<?> put(List<Corpus.Document> documents);

    /** Completes with the query's count, or its number of hits. */
    CompletableFuture<Integer> size(Case.Pair query);
  }

  private final List<Case.Pair> queries;
  private final List<Corpus.Document> pool;
  private final Target target;
  private final List<Integer> answers = new ArrayList<>();
  private int writes;
  private int reads;

  /** Written documents take their ids and their text from the pool. */
  MixedWorkload(List<Case.Pair> queries, List<Corpus.Document> pool, Target target) {
    this.queries = queries;
    this.pool = pool;
    this.target = target;
  }

  /** Runs the next operations, and returns the nanoseconds of each. */
  long[] pass() {
    List<Supplier<CompletableFuture<?>>> operations = new ArrayList<>();
    while (operations.size() < OPERATIONS_PER_PASS) {
      boolean checked = operations.size() % OPERATIONS_PER_CHECK == 0;
      Corpus.Document written = nextWrite();
      operations.add(() -> target.put(List.of(written)));
      for (int search = 1; search < OPERATIONS_PER_WRITE; search++) {
        Case.Pair query = checked && search == 1 ? countFinding(written) : nextQuery();
        operations.add(() -> target.size(query).thenAccept(answers::add));
      }
    }
    return Pass.chained(operations.size(), number -> operations.get(number).get()).run();
  }

  /**
   * The searches that the sides answered differently, once both have run equally many passes.
   * Lucene's scores still count its deleted documents, so only sizes can be compared.
   */
  long differencesFrom(MixedWorkload other) {
    return IntStream.range(0, answers.size())
        .filter(i -> !answers.get(i).equals(other.answers.get(i)))
        .count();
  }

  private Case.Pair nextQuery() {
    return queries.get(reads++ % queries.size());
  }

  private Corpus.Document nextWrite() {
    Corpus.Document text = pool.get((writes + pool.size() / 2) % pool.size());
    String id = writes % 2 == 0 ? "new-" + writes : pool.get(writes % pool.size()).id();
    writes++;
    return new Corpus.Document(id, text.source(), text.body(), text.words());
  }

  /** The longest word is likely to be rare, and so cheap to count for either side. */
  private Case.Pair countFinding(Corpus.Document written) {
    return QueryLog.words(written.body()).stream()
        .max(Comparator.comparingInt(String::length))
        .map(word -> Case.COUNT.pair(List.of(word)))
        .orElseGet(this::nextQuery);
  }
}
