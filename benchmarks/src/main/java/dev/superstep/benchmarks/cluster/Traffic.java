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
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Endless streams of requests. Each server gets the same stream, in its own words. */
record Traffic(List<String> queries, List<Passage> passages) {
  private static final long SEED = 1;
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

  /** The log in its order, with the result cache off. */
  Supplier<Request> log(Server server) {
    int[] next = {0};
    return () -> server.search(queries.get(next[0]++ % queries.size()), false);
  }

  /** The log in its order, with exact counts and facets. */
  Supplier<Request> faceted(SuperstepServer server) {
    int[] next = {0};
    return () -> server.facetedSearch(queries.get(next[0]++ % queries.size()));
  }

  /** The log's distinct queries, the one of rank r drawn in proportion to 1/r, with caches on. */
  Supplier<Request> zipf(Server server) {
    List<String> distinct = queries.stream().distinct().toList();
    double[] sums = IntStream.rangeClosed(1, distinct.size()).mapToDouble(r -> 1.0 / r).toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    Random random = new Random(SEED);
    return () -> {
      int found = Arrays.binarySearch(sums, random.nextDouble(sums[sums.length - 1]));
      return server.search(distinct.get(found < 0 ? -found - 1 : found), true);
    };
  }

  /** The log, with every tenth request writing a document of the corpus anew. */
  Supplier<Request> withWrites(Server server) {
    Supplier<Request> searches = log(server);
    int[] next = {0};
    return () ->
        ++next[0] % WRITE_EVERY == 0
            ? server.put(passages.get(next[0] / WRITE_EVERY % passages.size()))
            : searches.get();
  }
}
