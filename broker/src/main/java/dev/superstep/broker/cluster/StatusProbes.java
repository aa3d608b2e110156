package dev.superstep.broker.cluster;

import static java.util.stream.Collectors.toMap;

import com.google.common.net.HostAndPort;
import dev.superstep.broker.routing.Router;
import dev.superstep.common.cluster.Levels;
import dev.superstep.proto.internal.BrokerLevels;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.LevelReport;
import dev.superstep.proto.internal.LevelReportRequest;
import dev.superstep.proto.internal.LevelServiceGrpc;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.NodeServiceGrpc;
import dev.superstep.proto.internal.NodeStatus;
import dev.superstep.proto.internal.NodeStatusRequest;
import dev.superstep.proto.internal.ReplicaStatus;
import dev.superstep.v1.BrokerStatus;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Gets a node's figures by way of the one other node that the routing hash names for it. That node
 * remembers them, so each node is probed once a period however many brokers ask.
 */
final class StatusProbes {
  private static final Duration PERIOD = Duration.ofSeconds(1);
  private static final Duration RELAY_TIMEOUT = Duration.ofMillis(500);
  private static final Duration DIRECT_TIMEOUT = Duration.ofSeconds(2);

  private final Cluster cluster;
  private final Router router;

  StatusProbes(Cluster cluster, Router router) {
    this.cluster = cluster;
    this.router = router;
  }

  /**
   * Blocks. A node counts as down only if it does not answer this broker either.
   *
   * @param lenient whether the figures may be older than writes that this broker has acknowledged
   */
  Optional<NodeStatus> probe(Catalog catalog, String id, boolean lenient) {
    List<String> others =
        catalog.getMembersList().stream()
            .map(Member::getId)
            .filter(other -> !other.equals(id))
            .toList();
    return router.route("status of " + id).order(others).stream()
        .filter(relay -> isResponsive(relay) && isResponsive(id))
        .findFirst()
        .flatMap(relay -> ask(relay, id, RELAY_TIMEOUT))
        .filter(report -> lenient || report.getAgeMillis() == 0 || isUpToDate(report, catalog))
        .or(() -> ask(id, id, DIRECT_TIMEOUT));
  }

  /** Blocks. Every broker watches every node, so any one node knows them all. */
  List<BrokerStatus> brokers() {
    return cluster.connections().stream()
        .filter(NodeConnection::isResponsive)
        .limit(2)
        .flatMap(node -> levelsAt(node).stream())
        .limit(1)
        .flatMap(report -> report.getBrokersList().stream())
        // A broker that knows a node by two names watches it twice.
        .collect(toMap(BrokerLevels::getInstance, StatusProbes::describe, (first, _) -> first))
        .values()
        .stream()
        .sorted(Comparator.comparing(BrokerStatus::getAddress))
        .toList();
  }

  private static Optional<LevelReport> levelsAt(NodeConnection node) {
    try {
      return Optional.of(
          LevelServiceGrpc.newBlockingStub(node.channel())
              .withDeadlineAfter(RELAY_TIMEOUT)
              .report(LevelReportRequest.getDefaultInstance()));
    } catch (StatusRuntimeException unreachable) {
      return Optional.empty();
    }
  }

  private static BrokerStatus describe(BrokerLevels broker) {
    Levels levels = Levels.of(broker.getLevels());
    return BrokerStatus.newBuilder()
        .setAddress(HostAndPort.fromParts(broker.getHost(), broker.getPort()).toString())
        .setMinLevel(levels.min())
        .setMaxLevel(levels.max())
        .build();
  }

  private boolean isResponsive(String id) {
    NodeConnection node = cluster.node(id);
    return node != null && node.isResponsive();
  }

  /** Someone who loads documents and then asks for the status expects to see them counted. */
  private boolean isUpToDate(NodeStatus report, Catalog catalog) {
    for (CollectionView collection : cluster.collections()) {
      for (ReplicaStatus replica : report.getReplicasList()) {
        if (replica.getShard().getCollectionUid().equals(collection.uid())
            && replica.getAppliedIndex() < collection.acknowledged(replica.getShard().getShard())) {
          return false;
        }
      }
    }
    return report.getCatalogVersion() >= catalog.getVersion();
  }

  private Optional<NodeStatus> ask(String relay, String id, Duration timeout) {
    NodeConnection node = cluster.node(relay);
    if (node == null) {
      return Optional.empty();
    }
    NodeStatusRequest request =
        NodeStatusRequest.newBuilder()
            .setNode(relay.equals(id) ? "" : id)
            .setMaxAgeMillis((int) PERIOD.toMillis())
            .build();
    try {
      return Optional.of(
              NodeServiceGrpc.newBlockingStub(node.channel())
                  .withDeadlineAfter(timeout)
                  .status(request))
          .filter(report -> report.getNode().equals(id));
    } catch (StatusRuntimeException unreachable) {
      return Optional.empty();
    }
  }
}
