package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One kind of traffic.
 *
 * @param requests every side gets the same ones in a round, in its own words
 * @param writes whether some of them are writes
 * @param drive how a timed turn sends them
 */
record Script(Requests requests, boolean writes, Function<Load, Load.Result> drive) {
  /** Endless streams of requests. */
  interface Requests {
    /** Round 0 is the warm-up. */
    Supplier<Request> of(Side side, int round);
  }

  static Script ofSearches(Requests requests) {
    return new Script(requests, false, Load::closedLoop);
  }

  Script drivenBy(Function<Load, Load.Result> drive) {
    return new Script(requests, writes, drive);
  }
}
