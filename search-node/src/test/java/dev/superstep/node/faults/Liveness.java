package dev.superstep.node.faults;

import static dev.superstep.node.faults.FaultyCluster.ELECTION_TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.superstep.node.catalog.Placements;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import dev.superstep.proto.internal.ShardKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Checks that a group with a majority up and connected takes a write in time, and that a change of
 * its replicas does not stand still.
 */
final class Liveness {
  /** The limit that {@code docs/replication.md} states. */
  static final Duration LIMIT = ELECTION_TIMEOUT.multipliedBy(25);

  /** Filling a replica takes longer than an election. */
  private static final Duration STEP_LIMIT = LIMIT.multipliedBy(2);

  private static final Duration POLL = Duration.ofMillis(50);

  private record Debt(long nanoTime, long since) {}

  private record Step(List<Replica> replicas, long since) {}

  private final FaultyCluster cluster;
  private final Workload workload;
  private final Set<String> lostFolders = ConcurrentHashMap.newKeySet();
  private final List<Duration> waits = new ArrayList<>();

  Liveness(FaultyCluster cluster, Workload workload) {
    this.cluster = cluster;
    this.workload = workload;
  }

  /** The data folders that are gone for good. */
  Set<String> lostFolders() {
    return lostFolders;
  }

  /** How long each group that owed a write took over it. */
  List<Duration> waits() {
    return waits;
  }

  /** Leaves the faults as they are until every group has done what it owes. */
  void hold() {
    Hold hold = new Hold();
    await()
        .forever()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(POLL)
        .until(hold::isOver);
  }

  private final class Hold {
    private final Map<ShardKey, Debt> debts = new HashMap<>();
    private final Set<ShardKey> written = ConcurrentHashMap.newKeySet();
    private final Map<ShardKey, Step> steps = new HashMap<>();
    private final Set<ShardKey> moved = ConcurrentHashMap.newKeySet();

    private long polledAt = System.nanoTime();
    private long now;

    boolean isOver() {
      // The time for which the whole JVM stood still is not held against the cluster.
      long previous = polledAt;
      polledAt = System.nanoTime();
      now += Math.min(polledAt - previous, 2 * POLL.toNanos());
      workload.check();
      Catalog catalog = cluster.catalog();
      Majorities majorities = new Majorities(cluster, catalog, lostFolders);
      Placements.of(catalog)
          .forEach(
              (group, placement) -> {
                followWrite(group, majorities.mustTakeWrites(placement));
                followStep(group, placement, majorities.mustMoveOn(placement));
              });
      return debts.isEmpty() && steps.isEmpty();
    }

    private void followWrite(ShardKey group, boolean owed) {
      if (!owed || written.contains(group)) {
        debts.remove(group);
        return;
      }
      Debt debt = debts.computeIfAbsent(group, _ -> new Debt(polledAt, now));
      Duration waited = Duration.ofNanos(now - debt.since());
      assertThat(waited)
          .as("the wait for a write to %s, which has a majority", name(group))
          .isLessThan(LIMIT);
      if (workload.hasWrittenSince(group, debt.nanoTime())) {
        written.add(group);
        waits.add(waited);
      }
    }

    private void followStep(ShardKey group, Placement placement, boolean owed) {
      List<Replica> replicas = placement.getReplicasList();
      Step step = steps.computeIfAbsent(group, _ -> new Step(replicas, now));
      if (!step.replicas().equals(replicas)) {
        moved.add(group);
      }
      if (!owed
          || moved.contains(group)
          || replicas.stream().allMatch(replica -> replica.getState() == Replica.State.SERVING)) {
        steps.remove(group);
        return;
      }
      assertThat(Duration.ofNanos(now - step.since()))
          .as("the time for which a change of %s has stood still", name(group))
          .isLessThan(STEP_LIMIT);
    }

    private String name(ShardKey group) {
      return Placements.name(cluster.catalog(), group);
    }
  }
}
