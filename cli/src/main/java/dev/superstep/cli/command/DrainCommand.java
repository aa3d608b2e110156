package dev.superstep.cli.command;

import dev.superstep.client.Retry;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.DrainNodeRequest;
import dev.superstep.v1.OperationsServiceGrpc;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "drain", description = "Move every replica off a node, so that it can be removed.")
public final class DrainCommand extends MoveCommand {
  @Parameters(index = "0", paramLabel = "NODE", description = "The node's id.")
  String node = "";

  @Option(names = "--cancel", description = "Let the node take replicas again.")
  boolean cancel;

  @Override
  ClusterStatus begin(SuperstepClient client) {
    return client.call(
        OperationsServiceGrpc.getDrainNodeMethod(),
        DrainNodeRequest.newBuilder().setNode(node).setCancel(cancel).build(),
        Retry.WRITE);
  }

  @Override
  boolean isDone(ClusterStatus status) {
    return cancel
        || status.getNodesList().stream()
            .noneMatch(other -> other.getId().equals(node) && other.getReplicas() > 0);
  }

  @Override
  String outcome(ClusterStatus status) {
    return cancel
        ? node + " takes replicas again"
        : node + " is empty; `superstep remove-node " + node + "` takes it out of the cluster";
  }
}
