package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Endless streams of requests. Each server gets the same stream, in its own words. */
record Traffic(List<String> queries, List<Passage> passages) {
  private static final long SEED = 1;
  private static final int WRITE_EVERY = 10;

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
