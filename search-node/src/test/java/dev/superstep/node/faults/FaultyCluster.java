package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static java.util.stream.Collectors.joining;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.NodeCluster;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.catalog.Placements;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.node.shard.EngineSettings;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.NodeStatus;
import dev.superstep.proto.internal.NodeStatusRequest;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.ReplicaStatus;
import dev.superstep.proto.internal.ShardKey;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** Real nodes in this JVM, each on a simulated disk, joined by a network that can be broken. */
final class FaultyCluster implements AutoCloseable {
  /** The unit of time here. */
  static final Duration ELECTION_TIMEOUT = Duration.ofMillis(250);

  /** Snapshots come often and the log goes soon, so that a short fault leads to a transfer. */
  static final ReplicationSettings SETTINGS =
      ReplicationSettings.defaults()
          .withElectionTimeout(ELECTION_TIMEOUT)
          .withSnapshotBytes(32 << 10)
          .withLogRetention(ELECTION_TIMEOUT.multipliedBy(2));

  static final Duration CALL_DEADLINE = ELECTION_TIMEOUT.multipliedBy(3);

  private static final Set<Code> UNKNOWN_OUTCOME =
      Set.of(Code.UNAVAILABLE, Code.DEADLINE_EXCEEDED, Code.CANCELLED);

  private final Path root;
  private final String prefix;
  private final Journal journal = new Journal();
  private final FaultyNetwork network = new FaultyNetwork(ELECTION_TIMEOUT);
  private final List<Host> hosts = new CopyOnWriteArrayList<>();
  private volatile Catalog catalog = Catalog.getDefaultInstance();

  /** Founds a cluster of nodes named {@code prefix} and a number from 1. */
  FaultyCluster(Path root, String prefix, int nodes) {
    this.root = root;
    this.prefix = prefix;
    for (int i = 0; i < nodes; i++) {
      addHost();
    }
    hosts.forEach(Host::start);
    eventually().until(() -> hosts.stream().allMatch(host -> host.catalogVersion() > 0));
  }

  private Host addHost() {
    String id = prefix + (hosts.size() + 1);
    Address address = new Address("127.0.0.1", hosts.size() + 1);
    Host host =
        new Host(
            id,
            address,
            root,
            folder ->
                NodeSettings.of(id, folder, address.port())
                    .withPeers(hosts.stream().map(Host::address).toList())
                    .withJoin(catalog.getVersion() > 0)
                    .withEngine(
                        EngineSettings.defaults().withThreads(1).withBlockCacheBytes(1 << 20))
                    .withReplication(SETTINGS),
            network,
            this::noteCatalog);
    network.add(host);
    hosts.add(host);
    return host;
  }

  Host join() {
    Host host = addHost();
    host.start();
    return host;
  }

  private synchronized void noteCatalog(Catalog seen) {
    if (seen.getVersion() > catalog.getVersion()) {
      var before = Placements.of(catalog);
      Placements.of(seen)
          .forEach(
              (group, placement) -> {
                Placement old = before.getOrDefault(group, Placement.getDefaultInstance());
                if (!old.getReplicasList().equals(placement.getReplicasList())) {
                  journal.note("    " + Placements.name(seen, group) + ": " + describe(placement));
                }
              });
      catalog = seen;
    }
  }

  /** The latest catalog that any node has had. */
  Catalog catalog() {
    return catalog;
  }

  Placement placement(ShardKey group) {
    return Placements.of(catalog).get(group);
  }

  FaultyNetwork network() {
    return network;
  }

  Journal journal() {
    return journal;
  }

  List<Host> hosts() {
    return hosts;
  }

  Host host(String id) {
    return hosts.stream().filter(host -> host.id().equals(id)).findFirst().orElseThrow();
  }

  List<Host> servingHosts(ShardKey group) {
    return Catalogs.servingNodes(placement(group)).stream().map(this::host).toList();
  }

  Optional<Host> leader(ShardKey group) {
    return hosts.stream()
        .filter(
            host -> {
              NodeStatus status = status(host);
              return group.getCollectionUid().isEmpty()
                  ? status.getCatalogLeader()
                  : status.getReplicasList().stream()
                      .anyMatch(copy -> copy.getShard().equals(group) && copy.getLeader());
            })
        .findFirst();
  }

  private static NodeStatus status(Host host) {
    try {
      return host.call(
          CALL_DEADLINE, calls -> calls.shards().status(NodeStatusRequest.getDefaultInstance()));
    } catch (SuperstepException silent) {
      return NodeStatus.getDefaultInstance();
    }
  }

  static CatalogChange change(Consumer<CatalogChange.Builder> edit) {
    CatalogChange.Builder change =
        CatalogChange.newBuilder().setChangeId(UUID.randomUUID().toString());
    edit.accept(change);
    return change.build();
  }

  static CatalogChange creation(String name, int shards, int replicas) {
    return change(
        change ->
            change
                .getCreateCollectionBuilder()
                .setName(name)
                .setSchemaJson(NodeCluster.SCHEMA)
                .setShards(shards)
                .setReplicas(replicas));
  }

  static CatalogChange resizing(String name, int replicas) {
    return change(
        change -> change.getSetReplicasBuilder().setCollection(name).setReplicas(replicas));
  }

  static CatalogChange draining(Host host, boolean cancel) {
    return change(change -> change.getDrainMemberBuilder().setNode(host.id()).setCancel(cancel));
  }

  static CatalogChange removal(Host host) {
    return change(change -> change.getRemoveMemberBuilder().setNode(host.id()));
  }

  /** Sends a change to any node. Returns false if its outcome is unknown; throws a refusal. */
  boolean tryChange(CatalogChange change) {
    return tryChange(change, hosts.get(ThreadLocalRandom.current().nextInt(hosts.size())));
  }

  boolean tryChange(CatalogChange change, Host host) {
    try {
      noteCatalog(host.call(CALL_DEADLINE, calls -> calls.catalog().change(change)));
      return true;
    } catch (SuperstepException e) {
      if (isUnknownOutcome(e)) {
        return false;
      }
      throw e;
    }
  }

  static boolean isUnknownOutcome(SuperstepException failure) {
    return UNKNOWN_OUTCOME.contains(failure.code());
  }

  /** Repeats a change until it is made. */
  void make(CatalogChange change) {
    eventually().until(() -> tryChange(change));
  }

  /** Creates a collection of one shard. */
  ShardKey create(String name, int replicas) {
    make(creation(name, 1, replicas));
    return Placements.key(Catalogs.collection(catalog, name).getUid(), 0);
  }

  private static String describe(Placement placement) {
    return placement.getReplicasList().stream()
        .map(copy -> "%s@%d %s".formatted(copy.getNode(), copy.getGeneration(), copy.getState()))
        .collect(joining(", "));
  }

  /** The journal, and the state of every node and replica. */
  String describe() {
    StringBuilder text = new StringBuilder(journal.toString());
    for (Host host : hosts) {
      NodeStatus status = status(host);
      text.append(
          "\n%s: %s, catalog %d of %d%s"
              .formatted(
                  host.id(),
                  host.isUp() ? "up" : "down",
                  host.catalogVersion(),
                  catalog.getVersion(),
                  status.getCatalogLeader() ? ", which it leads" : ""));
      for (ReplicaStatus copy : status.getReplicasList()) {
        text.append(
            "\n  %s: %s, term %d, led by '%s', applied %d of %d %s"
                .formatted(
                    Placements.name(catalog, copy.getShard()),
                    copy.getState(),
                    copy.getTerm(),
                    copy.getLeaderNode(),
                    copy.getAppliedIndex(),
                    copy.getCommitIndex(),
                    copy.getProblem()));
      }
    }
    return text.toString();
  }

  @Override
  public void close() {
    hosts.stream().map(Host::close).toList().forEach(CompletableFuture::join);
  }
}
