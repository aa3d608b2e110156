package dev.superstep.benchmarks.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.search.Hit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** Query speed on an index that is being written to, and on one that has been. */
@Command(
    name = "live",
    description =
        "Queries among writes that are visible at once, against Lucene; and an index after many"
            + " replaces.")
public final class LiveBenchmark extends SingleThreadBenchmark {
  private static final int OPERATIONS_PER_WRITE = 10;
  private static final int OPERATIONS_PER_PASS = 2000;
  private static final int REPLACED_ONE_IN = 5;
  private static final int CHECKED = 200;

  /** Ten times a second, which is half again as many as an index counts as idle. */
  private static final int TRICKLE_DOCUMENTS = 15;

  /** Written documents take their ids and their text from this many of the corpus. */
  private static final int POOL_DOCUMENTS = 50_000;

  @Override
  protected void run(Report report, Path scratch) throws IOException {
    Indexes indexes = indexes(scratch, report);
    List<Case.Pair> unions = pairs(Case.UNION_10);
    try (SuperstepSide superstep =
            new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint());
        LuceneSide lucene = new LuceneSide(indexes.lucene(), true)) {
      report.add(mixed(unions, superstep, lucene));
    }
    try (SuperstepSide fresh =
            new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint());
        SuperstepSide aged = new SuperstepSide(workFolder(scratch, "aged"), indexes.checkpoint())) {
      measureAging(unions, fresh, aged, report);
    }
  }

  /** The same endless operations for each side: every tenth a write, half of them replaces. */
  private static final class Workload {
    final List<Case.Pair> queries;
    final List<Corpus.Document> pool;
    int writes;
    int reads;

    Workload(List<Case.Pair> queries, List<Corpus.Document> pool) {
      this.queries = queries;
      this.pool = pool;
    }

    Case.Pair nextQuery() {
      return queries.get(reads++ % queries.size());
    }

    Corpus.Document nextWrite() {
      Corpus.Document text = pool.get((writes + pool.size() / 2) % pool.size());
      String id = writes % 2 == 0 ? "new-" + writes : pool.get(writes % pool.size()).id();
      writes++;
      return new Corpus.Document(id, text.source(), text.body(), text.words());
    }
  }

  private Row mixed(List<Case.Pair> unions, SuperstepSide superstep, LuceneSide lucene)
      throws IOException {
    List<Corpus.Document> pool =
        corpus().first(POOL_DOCUMENTS).read().stream()
            .map(document -> withBody(document.id(), document.body()))
            .toList();
    Workload ours = new Workload(unions, pool);
    Workload theirs = new Workload(unions, pool);
    Pass ourPass =
        Pass.chained(
            OPERATIONS_PER_PASS,
            number ->
                number % OPERATIONS_PER_WRITE == 0
                    ? superstep.put(List.of(ours.nextWrite()))
                    : superstep.search(ours.nextQuery()));
    Pass theirPass =
        Pass.blocking(
            OPERATIONS_PER_PASS,
            number -> {
              if (number % OPERATIONS_PER_WRITE == 0) {
                lucene.put(List.of(theirs.nextWrite()));
              } else {
                lucene.run(theirs.nextQuery());
              }
            });
    Row row = Duel.run("writes-10%", ourPass, "lucene", theirPass, length().multipliedBy(3));

    // The faster side got further in the warm-up.
    lucene.put(
        Stream.generate(theirs::nextWrite)
            .limit(Math.max(0, ours.writes - theirs.writes))
            .toList());
    superstep
        .put(
            Stream.generate(ours::nextWrite)
                .limit(Math.max(0, theirs.writes - ours.writes))
                .toList())
        .join();
    return row.mismatches(mismatches(superstep, lucene));
  }

  /**
   * Lucene's scores still count its deleted documents, so the sides are compared by their counts.
   */
  private long mismatches(SuperstepSide superstep, LuceneSide lucene) throws IOException {
    long mismatches = 0;
    for (Case.Pair pair : pairs(Case.COUNT).stream().limit(CHECKED).toList()) {
      mismatches += lucene.agrees(pair, superstep.search(pair).join()) ? 0 : 1;
    }
    for (int i = 0; i < CHECKED; i++) {
      String word = "justwritten" + "x".repeat(i);
      Corpus.Document marker = withBody("marker", word);
      Case.Pair find = Case.COUNT.pair(List.of(word));
      superstep.put(List.of(marker)).join();
      lucene.put(List.of(marker));
      mismatches += superstep.search(find).join().total() == 1 && lucene.run(find) == 1 ? 0 : 1;
    }
    return mismatches;
  }

  private static Corpus.Document withBody(String id, String body) {
    long words = body.chars().filter(c -> c == ' ').count() + 1;
    String json =
        JsonNodeFactory.instance
            .objectNode()
            .put(Corpus.BODY, body)
            .put(Corpus.WORDS, words)
            .toString();
    return new Corpus.Document(id, json.getBytes(UTF_8), body, words);
  }

  /** Each document is replaced by itself, so the scores must stay as they were, to the bit. */
  private void measureAging(
      List<Case.Pair> unions, SuperstepSide fresh, SuperstepSide aged, Report report)
      throws IOException {
    Random random = new Random(1);
    corpus()
        .forEachBatch(
            1000,
            batch ->
                aged.put(batch.stream().filter(_ -> random.nextInt(REPLACED_ONE_IN) == 0).toList())
                    .join());
    List<Corpus.Document> few = corpus().first(TRICKLE_DOCUMENTS).read();
    Pass onFresh = Pass.chained(unions.size(), number -> fresh.search(unions.get(number)));
    Pass onAged = Pass.chained(unions.size(), number -> aged.search(unions.get(number)));

    // Writes go on, or the index would tidy itself up within seconds.
    try (ScheduledExecutorService trickle = Executors.newSingleThreadScheduledExecutor()) {
      var _ =
          trickle.scheduleAtFixedRate(() -> aged.put(few).join(), 0, 100, TimeUnit.MILLISECONDS);
      report.add(
          Duel.run("replaced-fifth", onAged, "fresh", onFresh, length())
              .mismatches(differences(unions, fresh, aged)));
    }
    double settling = aged.awaitSettled().toMillis() / 1e3;
    report.add(
        Duel.run("replaced-fifth-then-idle", onAged, "fresh", onFresh, length())
            .with("idleSeconds", settling)
            .mismatches(differences(unions, fresh, aged)));
  }

  private static long differences(
      List<Case.Pair> queries, SuperstepSide fresh, SuperstepSide aged) {
    return queries.stream().filter(pair -> !scores(fresh, pair).equals(scores(aged, pair))).count();
  }

  private static List<Float> scores(SuperstepSide side, Case.Pair pair) {
    return side.search(pair).join().hits().stream().map(Hit::score).toList();
  }
}
