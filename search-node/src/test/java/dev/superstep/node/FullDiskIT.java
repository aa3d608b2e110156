package dev.superstep.node;

import static dev.superstep.node.NodeCluster.QUICK;
import static dev.superstep.node.NodeCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteRequest;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** With no reserve, so that the file system itself refuses the bytes. */
@Timeout(240)
class FullDiskIT {
  private static final String NODE = "node-1";
  private static final ReplicationSettings NO_RESERVE = QUICK.withDiskReserveBytes(0);

  @TempDir Path root;

  @Test
  void anOnlyCopyWhoseLogIsFullAcknowledgesNothingAndLosesNothing() throws IOException {
    try (SmallDisk disk = new SmallDisk(root.resolve(NODE));
        NodeCluster cluster = new NodeCluster(root, 1, NO_RESERVE)) {
      ShardKey shard = cluster.create("items", 1, 1).getFirst();
      cluster.load(shard, 0, 50);

      disk.fill();
      WriteRequest large = largerThanThePreallocatedLog(shard);
      assertThatThrownBy(() -> cluster.stub(NODE).write(large)).hasMessageContaining("UNAVAILABLE");
      awaitFailure(cluster, shard);

      disk.makeRoom();
      cluster.write(large);
      cluster.awaitWhole(shard, 1, 54);
      cluster.stopAll();
      assertThat(SearchNode.check(root.resolve(NODE)).isSound()).isTrue();
    }
  }

  @Test
  void anOnlyCopyThatCannotWriteItsSnapshotKeepsWhatItAcknowledged() throws IOException {
    try (SmallDisk disk = new SmallDisk(root.resolve(NODE));
        NodeCluster cluster = new NodeCluster(root, 1, NO_RESERVE.withSnapshotBytes(64 << 10))) {
      ShardKey shard = cluster.create("items", 1, 1).getFirst();
      cluster.create("expendable", 1, 1);
      cluster.load(shard, 0, 50);

      disk.fill();
      cluster.write(NodeCluster.puts(shard, List.of("long"), "word ".repeat(20_000)));
      awaitFailure(cluster, shard);
      assertThat(
              cluster
                  .change(change -> change.getDropCollectionBuilder().setCollection("expendable"))
                  .getCollectionsCount())
          .isEqualTo(1);

      disk.makeRoom();
      cluster.awaitWhole(shard, 1, 51);
    }
  }

  @Test
  void aFullFollowerCountsTowardsNoMajorityAndLaterCatchesUp() throws IOException {
    try (SmallDisk disk = new SmallDisk(root.resolve("node-2"));
        NodeCluster cluster = new NodeCluster(root, 3, NO_RESERVE)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      // One entry each, and the second goes past the preallocated megabyte.
      WriteRequest second = NodeCluster.puts(shard, List.of("second"), " ".repeat(700_000));
      cluster.write(NodeCluster.puts(shard, List.of("first"), " ".repeat(700_000)));
      cluster.awaitWhole(shard, 3, 1);

      cluster.stop("node-3");
      String leader = cluster.leader(shard);
      disk.fill();
      assertThatThrownBy(
              () -> cluster.stub(leader).withDeadlineAfter(Duration.ofSeconds(3)).write(second))
          .isInstanceOf(StatusRuntimeException.class);

      cluster.start("node-3");
      cluster.write(second);
      disk.makeRoom();
      cluster.awaitWhole(shard, 3, 2);
    }
  }

  private static WriteRequest largerThanThePreallocatedLog(ShardKey shard) {
    List<String> ids = IntStream.range(0, 4).mapToObj(i -> "large" + i).toList();
    return NodeCluster.puts(shard, ids, " ".repeat(400_000));
  }

  private static void awaitFailure(NodeCluster cluster, ShardKey shard) {
    eventually()
        .untilAsserted(
            () -> assertThat(cluster.status(NODE, shard).getProblem()).contains("No space left"));
  }
}
