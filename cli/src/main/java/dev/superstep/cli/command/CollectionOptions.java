package dev.superstep.cli.command;

import dev.superstep.v1.CreateCollectionRequest;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a new collection is spread over the nodes. */
final class CollectionOptions {
  @Option(
      names = "--shards",
      paramLabel = "N",
      description = "The number of shards of a new collection.")
  @Nullable Integer shards;

  @Option(
      names = "--replicas",
      paramLabel = "N",
      description = "The number of copies of each shard, counting all.")
  @Nullable Integer replicas;

  CreateCollectionRequest.Builder applyTo(CreateCollectionRequest.Builder request) {
    if (shards != null) {
      request.setShards(shards);
    }
    return replicas == null ? request : request.setReplicas(replicas);
  }
}
