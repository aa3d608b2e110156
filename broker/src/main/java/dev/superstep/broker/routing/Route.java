package dev.superstep.broker.routing;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one query goes at one moment.
 *
 * <p>The shard plays no part in the order. Shards placed on the same nodes therefore send a query
 * to the same node, and their calls share a frame.
 */
public final class Route {
  private final Schedule schedule;
  private final Keys keys;
  private final long queryHash;
  private final long time;
  private final int hotTurn;
  private final boolean clearCaches;

  Route(Schedule schedule, Keys keys, long queryHash, long time, int hotTurn, boolean clearCaches) {
    this.schedule = schedule;
    this.keys = keys;
    this.queryHash = queryHash;
    this.time = time;
    this.hotTurn = hotTurn;
    this.clearCaches = clearCaches;
  }

  /**
   * Returns the replicas in the order in which to try them.
   *
   * @param replicas the ids of all nodes that hold the shard, in any order. Those that are down
   *     belong here too: their number sets the length of an interval
   */
  public List<String> order(List<String> replicas) {
    int count = replicas.size();
    if (count < 2) {
      return replicas;
    }
    long seed = schedule.at(time, queryHash, count).seed();
    String[] ordered = new String[count];
    long[] ranks = new long[count];
    for (int placed = 0; placed < count; placed++) {
      String replica = replicas.get(placed);
      long rank =
          keys.replicas().newHasher().putLong(seed).putUnencodedChars(replica).hash().asLong();
      int at = placed;
      for (; at > 0 && ranks[at - 1] < rank; at--) {
        ranks[at] = ranks[at - 1];
        ordered[at] = ordered[at - 1];
      }
      ranks[at] = rank;
      ordered[at] = replica;
    }
    List<String> order = Arrays.asList(ordered);
    Collections.rotate(order, -hotTurn);
    return order;
  }

  /** When the order of that many replicas is next drawn anew. */
  public Instant changesAt(int replicas) {
    return Instant.ofEpochMilli(schedule.at(time, queryHash, replicas).end());
  }

  /** When the order of that many replicas was drawn. */
  public Instant since(int replicas) {
    return Instant.ofEpochMilli(schedule.at(time, queryHash, replicas).start());
  }

  public Duration timeLeft(int replicas) {
    return Duration.ofMillis(schedule.at(time, queryHash, replicas).end() - time);
  }

  /** How long a replica should cache the answer, or null for as long as it has room. */
  public @Nullable Duration keepFor(int replicas) {
    return clearCaches ? timeLeft(replicas) : null;
  }

  long queryHash() {
    return queryHash;
  }
}
