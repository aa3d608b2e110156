package dev.superstep.benchmarks.cluster;

import static dev.superstep.benchmarks.cluster.HttpClient.JSON;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Report;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Counts wrong answers, outside the timed stretches. */
final class AnswerChecks {
  private static final int QUERIES = 300;
  private static final int WRITES = 30;

  /** Superstep rounds its weights, which moves a score by less than this. */
  private static final double SCORE_TOLERANCE = 0.01;

  private AnswerChecks() {}

  /** Both sides must find the same number of matches, and the same best scores. */
  static long differences(Server ours, Server peer, List<String> queries, Report report)
      throws IOException, InterruptedException {
    long differences = 0;
    for (String query : sample(queries)) {
      Server.Answer found = ask(ours, ours.exactSearch(query));
      Server.Answer expected = ask(peer, peer.exactSearch(query));
      if (found.total() != expected.total() || !areClose(found.scores(), expected.scores())) {
        report.progress("Mismatch on \"" + query + "\": " + found + " against " + expected);
        differences++;
      }
    }
    return differences;
  }

  /** A search that may use the cache must score as one that may not. */
  static long staleAnswers(Server server, List<String> queries)
      throws IOException, InterruptedException {
    long stale = 0;
    for (String query : sample(queries)) {
      List<Double> cached = ask(server, server.search(query, true)).scores();
      stale += cached.equals(ask(server, server.search(query, false)).scores()) ? 0 : 1;
    }
    return stale;
  }

  /** Each write must be found by the search that follows it. */
  static long missedWrites(Server server) throws IOException, InterruptedException {
    long missed = 0;
    for (int i = 0; i < WRITES; i++) {
      String word = "zqprobe" + i;
      byte[] json =
          JSON.writeValueAsBytes(JSON.createObjectNode().put("id", word).put("body", word));
      var _ = server.client().call(server.put(new Passage(word, json)));
      missed += ask(server, server.search(word, false)).scores().size() == 1 ? 0 : 1;
    }
    return missed;
  }

  private static List<String> sample(List<String> queries) {
    return queries.subList(0, Math.min(QUERIES, queries.size()));
  }

  private static Server.Answer ask(Server server, Request request)
      throws IOException, InterruptedException {
    return server.answer(server.client().call(request));
  }

  private static boolean areClose(List<Double> some, List<Double> others) {
    return some.size() == others.size()
        && IntStream.range(0, some.size())
            .allMatch(
                i -> Math.abs(some.get(i) - others.get(i)) <= SCORE_TOLERANCE * others.get(i));
  }
}
