package dev.superstep.node;

import static dev.superstep.node.NodeCluster.ANY;
import static dev.superstep.node.NodeCluster.FRESH;
import static dev.superstep.node.NodeCluster.QUICK;
import static dev.superstep.node.NodeCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteRequest;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class DamageIT {
  private static final String SEGMENTS = "snapshots/\\d+/state/.*";
  private static final String OPEN_LOG = ".*/log_inprogress_\\d+";

  @TempDir Path root;

  @Test
  void aFlippedBitInASegmentOrInTheLogIsFoundAndTheReplicaRebuiltFromAPeer() throws IOException {
    try (NodeCluster cluster = new NodeCluster(root, 3, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.load(shard, 0, 200);
      cluster.awaitWhole(shard, 3, 200);

      for (String files : List.of(SEGMENTS, ".*/log_.*")) {
        String node = files.equals(SEGMENTS) ? "node-2" : "node-3";
        long generation = generation(cluster, shard, node);
        cluster.stop(node);
        assertThat(SearchNode.check(root.resolve(node)).isSound()).isTrue();
        Path file = cluster.files(node, shard, files).getFirst();
        flipBit(file, 100);
        assertThat(SearchNode.check(root.resolve(node)).findings())
            .filteredOn(FolderCheck.Finding::damaged)
            .singleElement()
            .satisfies(
                finding -> assertThat(finding.subject()).isEqualTo("shard 0 of items"),
                finding -> assertThat(finding.detail()).contains(file.getFileName().toString()));

        cluster.start(node);
        cluster.awaitWhole(shard, 3, 200);
        assertThat(generation(cluster, shard, node)).isGreaterThan(generation);
        eventually().until(() -> !Files.exists(file));
      }
    }
  }

  @Test
  void anOnlyCopySurvivesATornLogButRefusesToServeDamage() throws IOException {
    try (NodeCluster cluster =
        new NodeCluster(root, 1, QUICK.withScrubInterval(Duration.ofMillis(200)))) {
      ShardKey shard = cluster.create("items", 1, 1).getFirst();
      cluster.load(shard, 0, 200);
      cluster.stopAll();
      Path log = cluster.files("node-1", shard, OPEN_LOG).getFirst();
      Files.write(log, new byte[] {100, 8, 1, 16, 99, 26}, StandardOpenOption.APPEND);
      assertThat(SearchNode.check(root.resolve("node-1")).findings())
          .noneMatch(FolderCheck.Finding::damaged)
          .anyMatch(finding -> finding.detail().contains("torn"));

      cluster.start("node-1");
      cluster.load(shard, 200, 210);
      cluster.awaitWhole(shard, 1, 210);

      Path segment = cluster.files("node-1", shard, SEGMENTS).getFirst();
      flipBit(segment, 100);
      eventually()
          .untilAsserted(
              () ->
                  assertThat(cluster.status("node-1", shard).getProblem()).contains("is damaged"));
      assertThatThrownBy(() -> cluster.count("node-1", shard, ANY))
          .hasMessageContaining("is damaged");

      // Nothing was thrown away, so mending the file brings everything back.
      cluster.stopAll();
      flipBit(segment, 100);
      cluster.start("node-1");
      cluster.awaitWhole(shard, 1, 210);
    }
  }

  @Test
  void aFullDiskStopsWritesOnlyWhenAMajorityLacksRoom() {
    ReplicationSettings full = QUICK.withDiskReserveBytes(Long.MAX_VALUE);
    try (NodeCluster cluster = new NodeCluster(root, 3, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.load(shard, 0, 10);
      cluster.awaitWhole(shard, 3, 10);

      restart(cluster, "node-1", full);
      cluster.load(shard, 10, 20);
      restart(cluster, "node-2", QUICK.withDiskReserveBytes(2 * root.toFile().getUsableSpace()));
      eventually().until(() -> cluster.count("node-2", shard, FRESH) == 20);
      // A new leader may take the write before it has heard how full its followers are.
      WriteRequest write = NodeCluster.puts(shard, List.of("late"), "words");
      eventually()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> cluster.write(write))
                      .hasMessageContainingAll("disk", "full"));

      restart(cluster, "node-1", QUICK);
      restart(cluster, "node-2", QUICK);
      cluster.write(write);
      cluster.awaitWhole(shard, 3, 21);
    }
  }

  private static void restart(NodeCluster cluster, String node, ReplicationSettings settings) {
    cluster.stop(node);
    cluster.start(cluster.settings(node).withReplication(settings));
  }

  private static long generation(NodeCluster cluster, ShardKey shard, String node) {
    return Catalogs.findReplica(cluster.placement(shard), node).orElseThrow().getGeneration();
  }

  private static void flipBit(Path file, long position) throws IOException {
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(position);
      int flipped = bytes.read() ^ 4;
      bytes.seek(position);
      bytes.write(flipped);
    }
  }
}
