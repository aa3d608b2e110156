package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.FaultyCluster.SETTINGS;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.node.faults.FaultyNetwork.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A new replica that cannot be filled is placed elsewhere, and the writes go on meanwhile. */
class JoinersIT extends Scenario {
  @Test
  void aJoinerThatDiesOnABusyShardIsReplaced() {
    found(5);
    create(3);

    growPast(Host::kill);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aJoinerOnAFullDiskIsReplaced(int replicas) {
    found(replicas + 2);
    create(replicas);

    growPast(joiner -> joiner.disk().setFreeBytes(SETTINGS.diskReserveBytes() / 8));
  }

  @Test
  void aJoinerWithNoRoomForTheSnapshotIsReplaced() {
    found(3);
    create(1);
    Host founder = cluster.servingHosts(shard).getFirst();
    // A new term begins a new log file, so that the first can be purged.
    founder.stop();
    founder.start();
    eventually().until(() -> !founder.hasFile(shard, "log_(inprogress_)?0.*"));

    growPast(joiner -> joiner.disk().setFreeBytes(SETTINGS.diskReserveBytes() + 1));
  }

  /** Adds a replica, and harms the first node that is chosen for it. One other is left. */
  private void growPast(Consumer<Host> harm) {
    List<Host> founders = cluster.servingHosts(shard);
    CompletableFuture<Message> first = lose(message -> !founders.contains(message.to()));
    cluster.make(FaultyCluster.resizing(ITEMS, founders.size() + 1));
    Host joiner = await(first).to();
    harm.accept(joiner);
    if (joiner.isUp()) {
      eventually().until(() -> joiner.reportedFreeBytes() == joiner.disk().freeBytes());
    }
    loseNothing();

    // One step to give it up, and one to take it out of the group.
    while (!cluster.servingHosts(shard).contains(joiner)
        && Catalogs.findReplica(cluster.placement(shard), joiner.id()).isPresent()) {
      new Liveness(cluster, workload).hold();
    }
    List<Host> others = new ArrayList<>(cluster.hosts());
    others.remove(joiner);
    awaitServing(others);
    assertServes();
  }
}
