package dev.superstep.benchmarks.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.Iterables;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.ShardAnswer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import picocli.CommandLine.Command;

/** Query speed on an index that is being written to, and on one that has been. */
@Command(
    name = "live",
    description =
        "Queries among writes that are visible at once, against Lucene; and an index after many"
            + " replaces.")
public final class LiveBenchmark extends SingleThreadBenchmark {
  /** The index changes as it is written, so that row runs this many times as long. */
  private static final int MIXED_LENGTH = 3;

  private static final int REPLACED_ONE_IN = 5;
  private static final int CHECKED = 200;

  /** Ten times a second, which is half again as many as an index counts as idle. */
  private static final int TRICKLE_DOCUMENTS = 15;

  /** Written documents take their ids and their text from this many of the corpus. */
  private static final int POOL_DOCUMENTS = 50_000;

  @Override
  protected void run(Report report, Path scratch) throws IOException {
    Duel duel = duel(1);
    Indexes indexes = indexes(scratch, report);
    List<Case.Pair> unions;
    try (SuperstepSide superstep =
            new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint());
        LuceneSide lucene = new LuceneSide(indexes.lucene(), true)) {
      unions = pairs(Case.UNION_10, lucene);
      report.add(mixed(unions, superstep, lucene));
    }
    try (SuperstepSide fresh =
            new SuperstepSide(workFolder(scratch, "work"), indexes.checkpoint());
        SuperstepSide aged = new SuperstepSide(workFolder(scratch, "aged"), indexes.checkpoint())) {
      measureAging(duel, unions, fresh, aged, report);
    }
  }

  private Row mixed(List<Case.Pair> unions, SuperstepSide superstep, LuceneSide lucene)
      throws IOException {
    List<Corpus.Document> pool =
        corpus().first(POOL_DOCUMENTS).read().stream()
            .map(document -> withBody(document.id(), document.body()))
            .toList();
    var ours = new MixedWorkload(unions, pool, superstep);
    var theirs = new MixedWorkload(unions, pool, lucene);
    Row row = duel(MIXED_LENGTH).run("writes-10%", ours::pass, "lucene", theirs::pass);
    long mismatches = ours.differencesFrom(theirs);
    for (Case.Pair pair : Iterables.limit(pairs(Case.COUNT, lucene), CHECKED)) {
      mismatches += lucene.agrees(pair, superstep.search(pair).join()) ? 0 : 1;
    }
    return row.mismatches(mismatches);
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
      Duel duel, List<Case.Pair> unions, SuperstepSide fresh, SuperstepSide aged, Report report)
      throws IOException {
    Random random = new Random(1);
    corpus()
        .forEachBatch(
            1000,
            batch ->
                aged.put(batch.stream().filter(_ -> random.nextInt(REPLACED_ONE_IN) == 0).toList())
                    .join());
    List<Corpus.Document> few = corpus().first(TRICKLE_DOCUMENTS).read();
    List<List<Float>> expected =
        unions.stream().map(pair -> scores(fresh.search(pair).join())).toList();
    LongAdder wrong = new LongAdder();
    Pass onFresh = checked(fresh, unions, expected, wrong);
    Pass onAged = checked(aged, unions, expected, wrong);
    // Writes go on, or the index would tidy itself up within seconds.
    try (ScheduledExecutorService trickle = Executors.newSingleThreadScheduledExecutor()) {
      Future<?> writing =
          trickle.scheduleAtFixedRate(() -> aged.put(few).join(), 0, 100, TimeUnit.MILLISECONDS);
      Row row = duel.run("replaced-fifth", onAged, "fresh", onFresh);
      long failedWrites = writing.isDone() ? 1 : 0;
      report.add(row.mismatches(wrong.sumThenReset() + failedWrites));
    }
    double settling = aged.awaitSettled().toMillis() / 1e3;
    report.add(
        duel.run("replaced-fifth-then-idle", onAged, "fresh", onFresh)
            .with("idleSeconds", settling)
            .mismatches(wrong.sum()));
  }

  /** Keeps the very answers that were timed, and compares them once the pass has ended. */
  private static Pass checked(
      SuperstepSide side, List<Case.Pair> queries, List<List<Float>> expected, LongAdder wrong) {
    return () -> {
      List<ShardAnswer> answers = new ArrayList<>(queries.size());
      long[] nanos =
          Pass.chained(
                  queries.size(),
                  number -> side.search(queries.get(number)).thenAccept(answers::add))
              .run();
      for (int i = 0; i < answers.size(); i++) {
        wrong.add(scores(answers.get(i)).equals(expected.get(i)) ? 0 : 1);
      }
      return nanos;
    };
  }

  private static List<Float> scores(ShardAnswer answer) {
    return answer.hits().stream().map(Hit::score).toList();
  }
}
