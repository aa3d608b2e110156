package dev.superstep.node;

import static dev.superstep.node.NodeCluster.ANY;
import static dev.superstep.node.NodeCluster.FRESH;
import static dev.superstep.node.NodeCluster.QUICK;
import static dev.superstep.node.NodeCluster.STRICT;
import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.NodeCluster.puts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.proto.internal.Freshness;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteRequest;
import dev.superstep.proto.internal.WriteResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class ConsistencyIT {
  @TempDir Path root;

  @Test
  void everyReplicaSeesAWriteByItsIndexAndStrictReadsSeeItWithoutOne() {
    try (NodeCluster cluster = new NodeCluster(root, 3, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      for (int written = 1; written <= 60; written++) {
        long index = cluster.load(shard, written, written + 1);
        String node = cluster.nodes().get(written % 3);
        Freshness freshness =
            written % 2 == 0 ? STRICT : FRESH.toBuilder().setMinIndex(index).build();
        // A refusal is allowed on a loaded machine; an old answer never is.
        assertThat(eventually().until(() -> cluster.count(node, shard, freshness), _ -> true))
            .isEqualTo(written);
      }

      Freshness future = FRESH.toBuilder().setMinIndex(1_000_000).build();
      assertThatThrownBy(() -> cluster.count("node-1", shard, future))
          .hasMessageContaining("behind");

      WriteRequest large = puts(shard, List.of("a", "b", "c"), "word ".repeat(200_000));
      WriteResponse first = cluster.write(large);
      assertThat(cluster.write(large).getOutcomesList()).isEqualTo(first.getOutcomesList());
      cluster.awaitWhole(shard, 3, 63);
    }
  }

  @Test
  void aLeaderWithoutAMajorityServesNoStrictReadAndInTheEndNoFreshOne() {
    // So long a timeout keeps the leader in office while it is alone.
    ReplicationSettings patient =
        QUICK
            .withElectionTimeout(Duration.ofSeconds(2))
            .withOutOfTouchAfter(Duration.ofMillis(500));
    try (NodeCluster cluster = new NodeCluster(root, 3, patient)) {
      ShardKey shard = cluster.create("items", 1, 3).getFirst();
      cluster.load(shard, 0, 5);
      String leader = cluster.leader(shard);
      assertThat(cluster.count(leader, shard, STRICT)).isEqualTo(5);

      cluster.stop(cluster.followers(shard).toArray(String[]::new));

      assertThatThrownBy(() -> cluster.count(leader, shard, STRICT))
          .hasMessageContaining("majority");
      eventually()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> cluster.count(leader, shard, FRESH))
                      .hasMessageContaining("has had no leader"));
      assertThat(cluster.count(leader, shard, ANY)).isEqualTo(5);
    }
  }

  @Test
  void aNodeThatReplaysItsLogGivesTheFullCountOrIsNotReady() throws IOException {
    try (NodeCluster cluster = new NodeCluster(root, 1, QUICK)) {
      ShardKey shard = cluster.create("items", 1, 1).getFirst();
      cluster.load(shard, 0, 2000);
      cluster.stopAll();
      // Without the snapshot that a clean stop takes, the folder is as after a crash.
      Path snapshots =
          cluster.files("node-1", shard, "snapshots/\\d+/description").getFirst().getParent();
      MoreFiles.deleteRecursively(snapshots, RecursiveDeleteOption.ALLOW_INSECURE);

      cluster.start("node-1");

      Set<Long> counts = new HashSet<>();
      eventually()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                counts.add(cluster.count("node-1", shard, ANY));
                counts.add(cluster.count("node-1", shard, FRESH));
                return true;
              });
      assertThat(counts).containsExactly(2000L);
    }
  }
}
