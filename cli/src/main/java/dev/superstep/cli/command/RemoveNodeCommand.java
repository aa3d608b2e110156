package dev.superstep.cli.command;

import dev.superstep.client.Retry;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.CollectionStatus;
import dev.superstep.v1.OperationsServiceGrpc;
import dev.superstep.v1.RemoveNodeRequest;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove-node",
    description = "Forget a node that is drained, or down for good.",
    footer = "%nA dead node's replicas are rebuilt on the others.")
public final class RemoveNodeCommand extends MoveCommand {
  @Parameters(index = "0", paramLabel = "NODE", description = "The node's id.")
  String node = "";

  @Override
  ClusterStatus begin(SuperstepClient client) {
    return client.call(
        OperationsServiceGrpc.getRemoveNodeMethod(),
        RemoveNodeRequest.newBuilder().setNode(node).build(),
        Retry.ONCE);
  }

  @Override
  boolean isDone(ClusterStatus status) {
    return status.getNodesList().stream().noneMatch(other -> other.getId().equals(node));
  }

  @Override
  String outcome(ClusterStatus status) {
    List<String> lacking =
        status.getCollectionsList().stream()
            .filter(collection -> collection.getReplicas() > status.getNodesCount())
            .map(CollectionStatus::getName)
            .toList();
    return "Removed "
        + node
        + (lacking.isEmpty()
            ? ""
            : "; add a node to restore the replicas of " + String.join(", ", lacking));
  }
}
