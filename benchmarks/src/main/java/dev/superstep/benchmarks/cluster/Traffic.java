package dev.superstep.benchmarks.cluster;

import static dev.superstep.benchmarks.cluster.HttpClient.JSON;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.QueryLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The queries and the documents, and the kinds of traffic that are made of them. */
record Traffic(List<String> queries, List<Passage> passages) {

  private static final int WRITE_EVERY = 10;

  /** Keeps of the documents and the queries what both sides' analyzers treat alike. */
  static Traffic of(Corpus corpus, List<String> typed) {
    List<String> queries =
        typed.stream()
            .map(query -> String.join(" ", QueryLog.words(Passage.commonText(query))))
            .filter(query -> !query.isEmpty())
            .toList();
    List<Passage> passages = new ArrayList<>();
    corpus.forEachBatch(1024, batch -> batch.forEach(each -> passages.add(passageOf(each))));
    return new Traffic(queries, passages);
  }

  private static Passage passageOf(Corpus.Document document) {
    try {
      ObjectNode json = (ObjectNode) JSON.readTree(document.source());
      json.put("id", document.id()).put(Corpus.BODY, Passage.commonText(document.body()));
      return new Passage(document.id(), JSON.writeValueAsBytes(json));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The log in its order, starting over at its end. It is for sides that cache nothing. */
  Script log() {
    return Script.ofSearches((side, round) -> inOrder(round, side::search));
  }

  /** The same with exact counts and facets. */
  Script faceted(SuperstepServer server) {
    return Script.ofSearches((_, round) -> inOrder(round, server::facetedSearch));
  }

  /**
   * The log in its order and only once, so that caches hit no more than its own repeats let them.
   * The warm-up has its first part, and each round the next. When the warm-up starts its part over
   * it adds a new word that matches nothing, and so goes on missing as often as the rounds will.
   */
  Script logOnce() {
    int part = partOf(queries);
    return Script.ofSearches(
            (side, round) ->
                numbered(
                    i -> {
                      String query = queries.get((round * part + i % part) % queries.size());
                      return side.search(i < part ? query : query + " zqlap" + i / part);
                    }))
        .drivenBy(load -> load.closedLoopOf(part));
  }

  /** The log's distinct queries, the one of rank r drawn in proportion to 1/r. */
  Script zipf() {
    List<String> distinct = queries.stream().distinct().toList();
    double[] sums = IntStream.rangeClosed(1, distinct.size()).mapToDouble(r -> 1.0 / r).toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    return Script.ofSearches(
        (side, round) -> {
          SplittableRandom random = new SplittableRandom(round);
          return () -> {
            int found = Arrays.binarySearch(sums, random.nextDouble(sums[sums.length - 1]));
            return side.search(distinct.get(found < 0 ? -found - 1 : found));
          };
        });
  }

  /** The searches, with every tenth request writing a document of the corpus anew. */
  Script withWrites(Script searches) {
    return new Script(
        (side, round) -> {
          Supplier<Request> search = searches.requests().of(side, round);
          int first = round * partOf(passages);
          return numbered(
              i ->
                  (i + 1) % WRITE_EVERY == 0
                      ? side.put(passages.get((first + i / WRITE_EVERY) % passages.size()))
                      : search.get());
        },
        true,
        searches.drive());
  }

  private Supplier<Request> inOrder(int round, Function<String, Request> search) {
    int first = round * partOf(queries);
    return numbered(i -> search.apply(queries.get((first + i) % queries.size())));
  }

  /** The warm-up and each round begin this far apart. */
  private static int partOf(List<?> all) {
    return Math.max(1, all.size() / (Turns.ROUNDS + 1));
  }

  private static Supplier<Request> numbered(IntFunction<Request> request) {
    int[] next = {0};
    return () -> request.apply(next[0]++);
  }
}
