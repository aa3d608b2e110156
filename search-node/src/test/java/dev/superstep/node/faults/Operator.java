package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.FaultyCluster.ELECTION_TIMEOUT;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.catalog.Placements;
import dev.superstep.node.replication.ReplicaId;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/**
 * Changes the cluster while it is failing: makes collections, changes their replicas, and adds,
 * drains, wipes and replaces nodes. It destroys data only where the manual says that none is lost.
 */
final class Operator implements AutoCloseable {
  private static final int MAX_HOSTS = 7;
  private static final int MAX_COLLECTIONS = 3;
  private static final Set<Code> REFUSALS =
      Set.of(Code.FAILED_PRECONDITION, Code.INVALID_ARGUMENT, Code.NOT_FOUND);

  private final FaultyCluster cluster;
  private final Workload workload;
  private final Set<String> lostFolders;
  private final Set<Host> retired = new HashSet<>();
  private final List<CompletableFuture<Long>> requests = new ArrayList<>();
  private int collections = 1;
  private volatile boolean closed;

  Operator(FaultyCluster cluster, Workload workload, Set<String> lostFolders) {
    this.cluster = cluster;
    this.workload = workload;
    this.lostFolders = lostFolders;
  }

  /** The hosts that have not been shut down for good. */
  List<Host> hosts() {
    return cluster.hosts().stream().filter(host -> !retired.contains(host)).toList();
  }

  /** Starts one change, and does not wait for it. */
  void act(Random random) {
    Host host = Nemesis.pick(hosts(), random);
    int replicas = 1 + random.nextInt(Math.min(hosts().size(), random.nextInt(4) == 0 ? 5 : 3));
    String collection = Nemesis.pick(cluster.catalog().getCollectionsList(), random).getName();
    int shards = 1 + random.nextInt(2);
    switch (random.nextInt(12)) {
      case 0, 1 -> create(shards, replicas);
      case 2, 3, 4, 5 ->
          request(
              "set the replicas of " + collection + " to " + replicas,
              FaultyCluster.resizing(collection, replicas));
      case 6, 7 -> join();
      case 8, 9 -> drainOrRetire(host);
      case 10 -> wipe(host);
      default -> replace(host);
    }
  }

  private void create(int shards, int replicas) {
    if (collections < MAX_COLLECTIONS) {
      // Until the cluster knows of a loss, it could place an only copy in the lost folder.
      int copies = isLossPending() ? Math.max(2, replicas) : replicas;
      String name = "c" + ++collections;
      request(
          "create %s, %d x %d".formatted(name, shards, copies),
          FaultyCluster.creation(name, shards, copies));
    }
  }

  private void join() {
    if (cluster.hosts().size() < MAX_HOSTS) {
      cluster.journal().note("add " + cluster.join().id());
    }
  }

  private void drainOrRetire(Host host) {
    Member member = Catalogs.findMember(cluster.catalog(), host.id()).orElse(null);
    if (member == null || member.getState() == Member.State.ACTIVE) {
      request("drain " + host.id(), FaultyCluster.draining(host, false));
    } else if (groupsOn(host).isEmpty() && isQuiet()) {
      retire(host);
    } else {
      request("stop draining " + host.id(), FaultyCluster.draining(host, true));
    }
  }

  private void wipe(Host host) {
    if (canDestroy(host)) {
      cluster.journal().note("wipe " + host.id());
      lostFolders.add(Catalogs.member(cluster.catalog(), host.id()).getStorageId());
      host.replaceDisk();
    }
  }

  private void replace(Host host) {
    // A catalog of two cannot record the removal of one that is down.
    if (canDestroy(host)
        && cluster.catalog().getPlacement().getReplicasCount() > 2
        && cluster.hosts().size() < MAX_HOSTS) {
      lostFolders.add(Catalogs.member(cluster.catalog(), host.id()).getStorageId());
      retire(host);
      join();
    }
  }

  private void retire(Host host) {
    retired.add(host);
    host.kill();
    request("shut down and remove " + host.id(), FaultyCluster.removal(host));
  }

  private boolean canDestroy(Host host) {
    Catalog catalog = cluster.catalog();
    return isQuiet()
        && !isLossPending()
        && Catalogs.isAsWanted(catalog)
        && Catalogs.findMember(catalog, host.id()).isPresent()
        && groupsOn(host).stream().allMatch(group -> group.getReplicasCount() > 1);
  }

  /** Whether no earlier request can take effect any more. */
  private boolean isQuiet() {
    return requests.stream()
        .allMatch(end -> end.isDone() && workload.hasWrittenSince(ReplicaId.CATALOG, end.join()));
  }

  private boolean isLossPending() {
    return cluster.catalog().getMembersList().stream()
        .anyMatch(member -> lostFolders.contains(member.getStorageId()));
  }

  private List<Placement> groupsOn(Host host) {
    return Placements.of(cluster.catalog()).values().stream()
        .filter(group -> Catalogs.findReplica(group, host.id()).isPresent())
        .toList();
  }

  private void request(String what, CatalogChange change) {
    cluster.journal().note(what);
    requests.add(
        CompletableFuture.supplyAsync(
            () -> {
              while (!closed && !isAnswered(change)) {
                LockSupport.parkNanos(ELECTION_TIMEOUT.toNanos() / 10);
              }
              return System.nanoTime();
            },
            Thread::startVirtualThread));
  }

  private boolean isAnswered(CatalogChange change) {
    try {
      return cluster.tryChange(change);
    } catch (SuperstepException e) {
      if (!REFUSALS.contains(e.code())) {
        throw e;
      }
      // A node that has just died still counts as up, and cannot be removed yet.
      return !change.hasRemoveMember() || e.code() == Code.NOT_FOUND;
    }
  }

  /** Once all faults are mended, waits until the replicas are where they should be. */
  void awaitRest() {
    eventually().until(() -> requests.stream().allMatch(CompletableFuture::isDone));
    requests.forEach(CompletableFuture::join);
    int needed =
        cluster.catalog().getCollectionsList().stream()
            .mapToInt(CollectionEntry::getReplicas)
            .max()
            .orElseThrow();
    while (hosts().stream().filter(host -> !isDraining(host.id())).count() < needed) {
      cluster.journal().note("add " + cluster.join().id());
    }
    eventually().alias("the cluster comes to rest").until(this::isAtRest);
  }

  private boolean isAtRest() {
    Catalog catalog = cluster.catalog();
    return Catalogs.isAsWanted(catalog)
        && !isLossPending()
        && catalog.getMembersCount() == hosts().size()
        && Placements.of(catalog).values().stream()
            .flatMap(group -> group.getReplicasList().stream())
            .map(Replica::getNode)
            .noneMatch(this::isDraining);
  }

  private boolean isDraining(String node) {
    return Catalogs.findMember(cluster.catalog(), node)
        .filter(member -> member.getState() == Member.State.DRAINING)
        .isPresent();
  }

  @Override
  public void close() {
    closed = true;
  }
}
