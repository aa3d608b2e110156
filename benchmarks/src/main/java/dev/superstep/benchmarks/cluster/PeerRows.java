package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.frame.Report;
import java.io.IOException;
import java.util.List;

/**
 * The rows that set Superstep beside OpenSearch, once both are loaded. Those that only read come
 * first, while the peer is still force-merged.
 *
 * @param cold the pace for servers that have not searched yet
 * @param warm the pace for a further kind of traffic
 */
record PeerRows(
    Server ours, Server peer, Traffic traffic, Turns.Pace cold, Turns.Pace warm, Report report) {
  /** The answers in which the sides were found to differ void every row. */
  void run(long differences) throws IOException, InterruptedException {
    List<Side> uncached = List.of(Side.uncached(ours), Side.uncached(peer));
    List<Turns> log = take(uncached, traffic.log(), cold);
    report.add(log.getFirst().byThroughput("uncached", log.getLast(), differences));

    double rate = log.getLast().throughput() / 2;
    Script atRate = traffic.log().drivenBy(load -> load.atRate(rate));
    List<Turns> paced = Turns.takeAgain(log, atRate, warm.turn(), traffic.queries());
    report.add(paced.getFirst().byLatency("fixed-rate", paced.getLast(), differences));

    // The caching broker has not searched yet, and no cache may have seen the log.
    cached("log-cached", traffic.logOnce(), cold, differences);
    cached("zipf-cached", traffic.zipf(), warm, differences);

    withWrites("zipf-cached-writes-10", true, traffic.zipf(), differences);
    withWrites("writes-10", false, traffic.log(), differences);
  }

  private void cached(String name, Script script, Turns.Pace pace, long differences)
      throws IOException, InterruptedException {
    List<Turns> turns = take(List.of(Side.cached(ours), Side.cached(peer)), script, pace);
    long stale = AnswerChecks.staleAnswers(ours, traffic.queries());
    report.add(turns.getFirst().byThroughput(name, turns.getLast(), differences + stale));
  }

  /** Superstep's turns stand beside both ways in which OpenSearch can refresh. */
  private void withWrites(String name, boolean caches, Script searches, long differences)
      throws IOException, InterruptedException {
    List<Side> sides =
        List.of(
            new Side(ours, caches, true),
            new Side(peer, caches, false),
            new Side(peer, caches, true));
    List<Turns> turns = take(sides, traffic.withWrites(searches), warm);
    report.add(turns.getFirst().byThroughput(name + "-1s", turns.get(1), differences));
    report.add(turns.getFirst().byThroughput(name, turns.get(2), differences));
  }

  private List<Turns> take(List<Side> sides, Script script, Turns.Pace pace)
      throws IOException, InterruptedException {
    return Turns.take(sides, script, pace, traffic.queries());
  }
}
