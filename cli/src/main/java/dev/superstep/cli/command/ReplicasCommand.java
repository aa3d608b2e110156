package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.Retry;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.OperationsServiceGrpc;
import dev.superstep.v1.SetReplicasRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "replicas",
    description = "Change how many copies a collection has, while it serves.")
public final class ReplicasCommand extends MoveCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "N", description = "The number of copies of each shard.")
  int replicas;

  @Override
  ClusterStatus begin(SuperstepClient client) {
    return client.call(
        OperationsServiceGrpc.getSetReplicasMethod(),
        SetReplicasRequest.newBuilder().setCollection(collection).setReplicas(replicas).build(),
        Retry.WRITE);
  }

  @Override
  boolean isDone(ClusterStatus status) {
    return status.getCollectionsList().stream()
        .filter(other -> other.getName().equals(collection))
        .flatMap(other -> other.getShardsList().stream())
        .allMatch(shard -> shard.getReplicasCount() == replicas);
  }

  @Override
  String outcome(ClusterStatus status) {
    return collection + " has " + Amounts.count(replicas, "replica");
  }
}
