package dev.superstep.node;

import static dev.superstep.node.NodeCluster.QUICK;
import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.NodeCluster.puts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.proto.internal.ShardKey;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class MembersIT {
  /** Snapshots come often and the log goes at once, so that catching up takes a snapshot. */
  private static final ReplicationSettings FORGETFUL =
      QUICK.withSnapshotBytes(16 << 10).withLogRetention(Duration.ZERO);

  @TempDir Path root;

  @Test
  void aReplicaAddedToAnIdleClusterCatchesUpFromASnapshot() throws IOException {
    try (NodeCluster cluster = new NodeCluster(root, 1, FORGETFUL)) {
      ShardKey shard = cluster.create("items", 1, 1).getFirst();
      cluster.write(puts(shard, List.of("a", "b", "c", "d", "e"), "x ".repeat(500_000)));
      cluster.load(shard, 0, 300);
      eventually()
          .until(() -> cluster.files("node-1", shard, ".*/log_(inprogress_0|0-\\d+)").isEmpty());

      cluster.join("node-2");
      cluster.awaitReady();
      cluster.change(
          change -> change.getSetReplicasBuilder().setCollection("items").setReplicas(2));
      cluster.awaitWhole(shard, 2, 305);

      // In a pair, neither alone is a majority that could vote the other out.
      cluster.stop("node-2");
      cluster.wipe("node-2");
      cluster.start("node-2");
      cluster.load(shard, 300, 310);
      cluster.awaitWhole(shard, 2, 315);
    }
  }

  @Test
  void goesFromThreeNodesToFiveAndBackUnderLoad() throws InterruptedException {
    try (NodeCluster cluster = new NodeCluster(root, 3, FORGETFUL)) {
      List<ShardKey> shards = cluster.create("items", 3, 3);
      AtomicBoolean writing = new AtomicBoolean(true);
      CompletableFuture<Integer> written =
          CompletableFuture.supplyAsync(
              () -> writeWhile(writing, cluster, shards), Thread::startVirtualThread);

      cluster.join("node-4");
      cluster.join("node-5");
      eventually()
          .untilAsserted(
              () ->
                  assertThat(replicasPerNode(cluster, shards).values())
                      .containsExactlyInAnyOrder(2L, 2L, 2L, 2L, 1L));

      for (String node : List.of("node-1", "node-2")) {
        cluster.change(change -> change.getDrainMemberBuilder().setNode(node));
      }
      assertThatThrownBy(
              () -> cluster.change(change -> change.getDrainMemberBuilder().setNode("node-3")))
          .hasMessageContaining("items has 3 replicas");
      for (String node : List.of("node-1", "node-2")) {
        eventually()
            .untilAsserted(
                () -> cluster.change(change -> change.getRemoveMemberBuilder().setNode(node)));
        cluster.node(node).awaitTermination();
        cluster.stop(node);
      }
      writing.set(false);

      shards.forEach(shard -> cluster.awaitWhole(shard, 3, written.join()));
      eventually()
          .untilAsserted(
              () ->
                  assertThat(shards.stream().map(cluster::leader))
                      .containsExactlyInAnyOrder("node-3", "node-4", "node-5"));
      assertThatThrownBy(() -> cluster.start("node-1")).hasMessageContaining("was removed");
    }
  }

  @Test
  void aWipedNodeGivesNoVoteToAReplicaThatLacksWrites() throws IOException {
    try (NodeCluster cluster = new NodeCluster(root, 3, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.stop("node-3");
      cluster.load(shard, 0, 20);
      cluster.stopAll();
      cluster.wipe("node-1");

      // Only node-2 has the writes now, and the other two would be a majority.
      cluster.start("node-1");
      cluster.start("node-3");
      eventually()
          .during(QUICK.electionTimeout().multipliedBy(4))
          .untilAsserted(
              () ->
                  assertThat(cluster.nodes())
                      .allMatch(node -> !cluster.status(node, shard).getLeader()));

      cluster.start("node-2");
      cluster.awaitWhole(shard, 3, 20);
    }
  }

  @Test
  void aDeadNodeIsReplacedAndNodesMaySwapAddresses() {
    try (NodeCluster cluster = new NodeCluster(root, 3, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.load(shard, 0, 20);
      String dead = cluster.leader(shard);

      cluster.stop(dead);

      cluster.join("node-4");
      eventually()
          .untilAsserted(
              () -> cluster.change(change -> change.getRemoveMemberBuilder().setNode(dead)));
      cluster.awaitWhole(shard, 3, 20);
      eventually()
          .until(() -> Catalogs.servingNodes(cluster.catalog().getPlacement()).contains("node-4"));

      List<String> nodes = cluster.nodes();
      List<Address> addresses = nodes.stream().map(cluster::address).toList();
      cluster.stopAll();
      for (int i = 0; i < 3; i++) {
        cluster.start(
            cluster
                .settingsOf(nodes.get(i), addresses.get((i + 1) % 3).port())
                .withPeers(addresses));
      }
      cluster.awaitReady();
      cluster.load(shard, 20, 30);
      cluster.awaitWhole(shard, 3, 30);
    }
  }

  @Test
  void aStoppingLeaderHandsOverWithoutAnElectionTimeout() {
    try (NodeCluster cluster =
        new NodeCluster(root, 3, QUICK.withElectionTimeout(Duration.ofSeconds(60)))) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.load(shard, 0, 10);
      cluster.awaitWhole(shard, 3, 10);

      cluster.stop(cluster.leader(shard));

      eventually()
          .atMost(Duration.ofSeconds(40))
          .until(
              () ->
                  cluster.nodes().stream()
                      .anyMatch(node -> cluster.status(node, shard).getLeader()));
    }
  }

  @Test
  void refusesASecondOwnerOfAFolderAPortOrAnId() {
    try (NodeCluster cluster = new NodeCluster(root, 1, QUICK)) {
      NodeSettings first = cluster.settings("node-1");
      assertThatThrownBy(
              () -> SearchNode.start(cluster.settingsOf("node-1", NodeCluster.freePort())))
          .hasMessageContaining("is in use by another process");
      assertThatThrownBy(() -> SearchNode.start(cluster.settingsOf("node-2", first.port())))
          .isInstanceOf(SuperstepException.class)
          .hasMessageContaining(Integer.toString(first.port()));
      assertThatThrownBy(
              () ->
                  SearchNode.start(
                      NodeSettings.of("node-3", root.resolve("node-2"), NodeCluster.freePort())))
          .hasMessageContaining("belongs to node-2");

      NodeSettings namesake =
          NodeSettings.of("node-1", root.resolve("other"), NodeCluster.freePort())
              .withPeers(List.of(cluster.address("node-1")))
              .withJoin(true);
      try (SearchNode second = SearchNode.start(namesake)) {
        assertThatThrownBy(second::awaitTermination).hasMessageContaining("is running already");
      }
    }
  }

  private static int writeWhile(AtomicBoolean writing, NodeCluster cluster, List<ShardKey> shards) {
    int documents = 0;
    for (; writing.get(); documents += 10) {
      for (ShardKey shard : shards) {
        awaitApplied(cluster, shard, cluster.load(shard, documents, documents + 10));
      }
    }
    return documents;
  }

  /** Holds a writer to the pace of the slowest replica that serves. */
  private static void awaitApplied(NodeCluster cluster, ShardKey shard, long index) {
    eventually()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .until(
            () ->
                Catalogs.servingNodes(cluster.placement(shard)).stream()
                    .allMatch(node -> cluster.status(node, shard).getAppliedIndex() >= index));
  }

  private static Map<String, Long> replicasPerNode(NodeCluster cluster, List<ShardKey> shards) {
    return shards.stream()
        .flatMap(shard -> Catalogs.servingNodes(cluster.placement(shard)).stream())
        .collect(Collectors.groupingBy(node -> node, Collectors.counting()));
  }
}
