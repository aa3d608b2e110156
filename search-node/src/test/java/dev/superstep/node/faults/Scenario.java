package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.FaultyCluster.ELECTION_TIMEOUT;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.node.faults.FaultyNetwork.Message;
import dev.superstep.proto.internal.Replica;
import dev.superstep.proto.internal.ShardKey;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests that bring about one chosen failure of a shard that is being written to. */
@Timeout(240)
abstract class Scenario {
  static final String ITEMS = "items";

  /** Ratis keys its metrics by peer, so no two clusters in a JVM share names. */
  private static final AtomicInteger CLUSTERS = new AtomicInteger();

  @TempDir Path root;
  FaultyCluster cluster;
  ShardKey shard;
  Workload workload;

  @RegisterExtension
  final AfterTestExecutionCallback describeFailure =
      test -> test.getExecutionException().ifPresent(_ -> System.out.println(cluster.describe()));

  void found(int nodes) {
    cluster = new FaultyCluster(root, "t" + CLUSTERS.incrementAndGet() + "-n", nodes);
  }

  void create(int replicas) {
    shard = cluster.create(ITEMS, replicas);
    workload = new Workload(cluster);
    workload.awaitWrite(shard);
  }

  @AfterEach
  void close() {
    if (workload != null) {
      workload.close();
    }
    cluster.close();
  }

  Host host(int number) {
    return cluster.hosts().get(number - 1);
  }

  /** The shard's leader, once the lead is where it will stay. */
  Host preferredLeader() {
    Host preferred = cluster.host(cluster.placement(shard).getPreferredLeader());
    eventually().until(() -> cluster.leader(shard).equals(Optional.of(preferred)));
    return preferred;
  }

  List<Host> hostsThatAre(Replica.State state) {
    return cluster.placement(shard).getReplicasList().stream()
        .filter(replica -> replica.getState() == state)
        .map(replica -> cluster.host(replica.getNode()))
        .toList();
  }

  /** Loses the shard's messages that match, and completes with the first. */
  CompletableFuture<Message> lose(Predicate<Message> chosen) {
    CompletableFuture<Message> first = new CompletableFuture<>();
    cluster
        .network()
        .setFilter(
            message -> {
              boolean lost = Messages.isAbout(shard, message) && chosen.test(message);
              if (lost) {
                first.complete(message);
              }
              return !lost;
            });
    return first;
  }

  void loseNothing() {
    cluster.network().setFilter(_ -> true);
  }

  static Message await(CompletableFuture<Message> message) {
    eventually().until(message::isDone);
    return message.join();
  }

  /** Gives a message that a sound leader never sends the time in which a faulty one would. */
  static void allowFor(CompletableFuture<Message> message) {
    var _ = message.completeOnTimeout(null, 2 * ELECTION_TIMEOUT.toNanos(), NANOSECONDS).join();
  }

  void awaitServing(List<Host> hosts) {
    eventually()
        .until(
            () ->
                cluster.placement(shard).getReplicasCount() == hosts.size()
                    && hostsThatAre(Replica.State.SERVING).containsAll(hosts));
  }

  void awaitRest() {
    eventually().until(() -> Catalogs.isAsWanted(cluster.catalog()));
  }

  /** Checks that the shard takes a write within the stated time, and has lost none. */
  void assertServes() {
    new Liveness(cluster, workload).hold();
    workload.awaitWrite(shard);
    loseNothing();
    cluster.network().mend();
    for (Host host : cluster.hosts()) {
      host.disk().mend();
      if (!host.isUp()) {
        host.start();
      }
    }
    workload.finish();
  }
}
