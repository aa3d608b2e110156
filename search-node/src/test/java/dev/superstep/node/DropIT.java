package dev.superstep.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.base.Stopwatch;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteRequest;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DropIT {
  @TempDir Path root;

  @Test
  void onceADropIsAcknowledgedNoNodeTakesAWriteFromABrokerThatHasNotHeard() throws Exception {
    // The fourth node holds no copy of the catalog, and so is the last to hear.
    try (NodeCluster cluster = new NodeCluster(root, 3, NodeCluster.QUICK);
        ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      cluster.join("node-4");
      cluster.awaitReady();
      for (int round = 0; round < 2; round++) {
        List<Callable<Throwable>> lateWrites = new ArrayList<>();
        for (ShardKey shard : cluster.create("c", 4, 1)) {
          String holder = cluster.leader(shard);
          WriteRequest late = NodeCluster.puts(shard, List.of("late"), "words");
          cluster.load(shard, 0, 10);
          lateWrites.add(() -> catchThrowable(() -> cluster.stub(holder).write(late)));
        }

        cluster.change(change -> change.getDropCollectionBuilder().setCollection("c"));

        for (Future<Throwable> refusal : threads.invokeAll(lateWrites)) {
          assertThat(refusal.get()).as("the refusal").hasMessageContaining("UNAVAILABLE");
        }
      }
    }
  }

  @Test
  void aDropWaitsAWhileForANodeThatIsSlowToGiveUpItsCopy() throws Exception {
    try (NodeCluster cluster = new NodeCluster(root, 1, NodeCluster.QUICK)) {
      cluster.create("c", 1, 1);
      Field replicas = SearchNode.class.getDeclaredField("replicas");
      replicas.setAccessible(true);

      // While this lock is held, the node cannot act on a new catalog.
      synchronized (replicas.get(cluster.node("node-1"))) {
        Stopwatch waited = Stopwatch.createStarted();
        cluster.change(change -> change.getDropCollectionBuilder().setCollection("c"));
        assertThat(waited.elapsed()).isGreaterThan(Duration.ofSeconds(2));
      }
    }
  }
}
