package dev.superstep.cli.chaos;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.cli.chaos.testbed.Testbed;
import dev.superstep.cli.chaos.workload.BrokerLink;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.CollectionStatus;
import dev.superstep.v1.NodeStatus;
import dev.superstep.v1.ShardStatus;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Waits for a cluster to be whole, as every broker sees it. */
final class Health {
  /** Thrown when the cluster does not get there. */
  static final class UnhealedException extends Exception {
    UnhealedException(String message) {
      super(message);
    }
  }

  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(200);

  private final List<BrokerLink> brokers;

  Health(List<BrokerLink> brokers) {
    this.brokers = brokers;
  }

  /** Returns the first status that is healthy. */
  ClusterStatus await() throws UnhealedException {
    return whenWhole(Function.identity());
  }

  /** Reads from a healthy cluster, again if need be: it may be moving a leader at that moment. */
  <T> T whenWhole(Function<ClusterStatus, T> read) throws UnhealedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      String problem;
      try {
        List<ClusterStatus> views = brokers.stream().map(BrokerLink::status).toList();
        Optional<ClusterStatus> ill = views.stream().filter(view -> !whole(view)).findFirst();
        if (ill.isEmpty()) {
          return read.apply(views.getFirst());
        }
        problem = ill.get().toString().replaceAll("\\s+", " ");
      } catch (StatusRuntimeException e) {
        problem = e.getStatus().getCode() + ": " + e.getStatus().getDescription();
      }
      if (System.nanoTime() - deadline > 0) {
        throw new UnhealedException("not healthy after " + PATIENCE.toSeconds() + " s: " + problem);
      }
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
  }

  /** As {@link #await}, for a cluster that has met no fault yet. */
  void awaitStart() {
    try {
      await();
    } catch (UnhealedException e) {
      throw new SuperstepException(Code.UNAVAILABLE, "the new cluster is " + e.getMessage(), e);
    }
  }

  private static boolean whole(ClusterStatus status) {
    return status.getHealth().equals("healthy")
        && status.getNodesList().stream().filter(NodeStatus::getUp).count() == Testbed.NODES.size()
        && status.getCollectionsList().stream().allMatch(Health::whole);
  }

  private static boolean whole(CollectionStatus collection) {
    for (ShardStatus shard : collection.getShardsList()) {
      if (shard.getLeader().isEmpty() || shard.getReplicasCount() != collection.getReplicas()) {
        return false;
      }
    }
    return true;
  }
}
