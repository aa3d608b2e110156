package dev.superstep.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.protobuf.ByteString;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.FieldType;
import dev.superstep.common.schema.Schema;
import dev.superstep.common.server.GrpcChannels;
import dev.superstep.common.server.Statuses;
import dev.superstep.node.catalog.Placements;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.node.shard.EngineSettings;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.Freshness;
import dev.superstep.proto.internal.GetCatalogRequest;
import dev.superstep.proto.internal.NodeServiceGrpc;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import dev.superstep.proto.internal.ReplicaStatus;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteBatchMessage;
import dev.superstep.proto.internal.WriteOutcomeMessage;
import dev.superstep.proto.internal.WriteRequest;
import dev.superstep.proto.internal.WriteResponse;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;

/**
 * Search nodes in this JVM, on real ports and folders, and a client that calls them as a broker
 * would.
 */
public final class NodeCluster implements AutoCloseable {
  public static final Freshness FRESH = Freshness.getDefaultInstance();
  public static final Freshness STRICT = FRESH.toBuilder().setLevel(Freshness.Level.STRICT).build();
  static final Freshness ANY = FRESH.toBuilder().setLevel(Freshness.Level.ANY).build();
  public static final String SCHEMA = Schema.of(Field.of("body", FieldType.TEXT)).toJson();
  static final ReplicationSettings QUICK =
      ReplicationSettings.defaults().withElectionTimeout(Duration.ofMillis(500));

  /** Below the range from which the system picks the ports of outgoing connections. */
  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(10_000 + new Random().nextInt(9_000));

  private final Path root;
  private final ReplicationSettings replication;
  private final Map<String, NodeSettings> settings = new TreeMap<>();
  private final Map<String, SearchNode> running = new ConcurrentSkipListMap<>();
  private final Map<String, ManagedChannel> channels = new ConcurrentHashMap<>();

  NodeCluster(Path root, int nodes, ReplicationSettings replication) {
    this.root = root;
    this.replication = replication;
    List<Address> peers =
        Stream.generate(() -> new Address("127.0.0.1", freePort())).limit(nodes).toList();
    for (int i = 0; i < nodes; i++) {
      start(settingsOf("node-" + (i + 1), peers.get(i).port()).withPeers(peers));
    }
    awaitReady();
  }

  public static ConditionFactory eventually() {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .ignoreExceptions();
  }

  public static int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(NEXT_PORT.incrementAndGet(), 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // The next one, then.
      }
    }
  }

  NodeSettings settingsOf(String node, int port) {
    return NodeSettings.of(node, root.resolve(node), port)
        .withEngine(EngineSettings.defaults().withThreads(1).withBlockCacheBytes(1 << 20))
        .withReplication(replication);
  }

  NodeSettings settings(String node) {
    return settings.get(node);
  }

  Address address(String node) {
    return new Address("127.0.0.1", settings(node).port());
  }

  SearchNode node(String node) {
    return running.get(node);
  }

  List<String> nodes() {
    return List.copyOf(running.keySet());
  }

  void start(NodeSettings node) {
    settings.put(node.id(), node);
    SearchNode started = SearchNode.start(node);
    channels.put(node.id(), GrpcChannels.toNode("127.0.0.1", node.port(), node.security()));
    running.put(node.id(), started);
  }

  void start(String node) {
    start(settings(node));
  }

  void join(String node) {
    start(
        settingsOf(node, freePort())
            .withPeers(List.of(address(nodes().getFirst())))
            .withJoin(true));
  }

  void stop(String... nodes) {
    Stream.of(nodes)
        .map(running::remove)
        .map(node -> CompletableFuture.runAsync(node::close, Thread::startVirtualThread))
        .toList()
        .forEach(CompletableFuture::join);
    Stream.of(nodes).forEach(node -> channels.get(node).shutdownNow());
  }

  void stopAll() {
    stop(nodes().toArray(String[]::new));
  }

  void wipe(String node) throws IOException {
    MoreFiles.deleteRecursively(root.resolve(node), RecursiveDeleteOption.ALLOW_INSECURE);
  }

  void awaitReady() {
    eventually().until(() -> running.values().stream().allMatch(SearchNode::ready));
  }

  /** The files of a node's copy of a shard whose path matches, largest first. */
  List<Path> files(String node, ShardKey shard, String pattern) throws IOException {
    try (Stream<Path> files = Files.walk(root.resolve(node))) {
      return files
          .filter(Files::isRegularFile)
          .filter(
              file ->
                  file.toString()
                      .matches(".*/" + shard.getCollectionUid() + "\\.\\d+\\.\\d+/" + pattern))
          .sorted(Comparator.comparingLong(file -> -file.toFile().length()))
          .toList();
    }
  }

  private NodeCalls calls(String node) {
    return new NodeCalls(channels.get(node), Duration.ofSeconds(30));
  }

  NodeServiceGrpc.NodeServiceBlockingStub stub(String node) {
    return calls(node).shards();
  }

  /** Tries the nodes in turn for as long as they answer UNAVAILABLE. */
  private <R> R retry(Function<String, R> call) {
    AtomicInteger attempts = new AtomicInteger();
    try {
      return eventually()
          .pollInSameThread()
          .dontCatchUncaughtExceptions()
          .pollInterval(Duration.ofMillis(10))
          .ignoreExceptionsMatching(NodeCluster::isUnavailable)
          .until(
              () -> {
                List<String> nodes = nodes();
                return call.apply(nodes.get(attempts.getAndIncrement() % nodes.size()));
              },
              _ -> true);
    } catch (StatusRuntimeException e) {
      throw Statuses.fromThrowable(e);
    }
  }

  private static boolean isUnavailable(Throwable failure) {
    return failure instanceof StatusRuntimeException
        && Set.of(Code.UNAVAILABLE, Code.CANCELLED)
            .contains(Statuses.fromThrowable(failure).code());
  }

  Catalog catalog() {
    return retry(node -> calls(node).catalog().get(GetCatalogRequest.getDefaultInstance()));
  }

  Catalog change(Consumer<CatalogChange.Builder> edit) {
    CatalogChange.Builder change =
        CatalogChange.newBuilder().setChangeId(UUID.randomUUID().toString());
    edit.accept(change);
    return retry(node -> calls(node).catalog().change(change.build()));
  }

  /** Creates a collection and returns its shards. */
  List<ShardKey> create(String name, int shards, int replicas) {
    Catalog catalog =
        change(
            change ->
                change
                    .getCreateCollectionBuilder()
                    .setName(name)
                    .setSchemaJson(SCHEMA)
                    .setShards(shards)
                    .setReplicas(replicas));
    String uid = Catalogs.collection(catalog, name).getUid();
    return IntStream.range(0, shards).mapToObj(shard -> Placements.key(uid, shard)).toList();
  }

  Placement placement(ShardKey shard) {
    return Placements.of(catalog()).get(shard);
  }

  /** A request that puts a document under each id. */
  public static WriteRequest puts(ShardKey shard, List<String> ids, String body) {
    WriteRequest.Builder request = WriteRequest.newBuilder().setShard(shard);
    WriteBatchMessage.Builder batch =
        request.addBatchesBuilder().setBatchId(UUID.randomUUID().toString()).setSchemaJson(SCHEMA);
    for (String id : ids) {
      batch
          .addMutationsBuilder()
          .getPutBuilder()
          .setId(id)
          .setSource(ByteString.copyFromUtf8("{\"body\": \"" + body + " " + id + "\"}"));
    }
    return request.build();
  }

  WriteResponse write(WriteRequest request) {
    WriteResponse response = retry(node -> stub(node).write(request));
    assertThat(response.getOutcomesList()).noneMatch(WriteOutcomeMessage::hasFailure);
    return response;
  }

  /** Writes documents {@code from} up to {@code to}, ten to an entry; returns the last index. */
  long load(ShardKey shard, int from, int to) {
    long index = 0;
    for (int first = from; first < to; first += 10) {
      List<String> ids =
          IntStream.range(first, Math.min(to, first + 10)).mapToObj(Integer::toString).toList();
      index = write(puts(shard, ids, "some words")).getIndex();
    }
    return index;
  }

  long count(String node, ShardKey shard, Freshness freshness) {
    return calls(node).count(shard, freshness);
  }

  List<String> contents(String node, ShardKey shard) {
    return calls(node).contents(shard);
  }

  ReplicaStatus status(String node, ShardKey shard) {
    return calls(node).status(shard);
  }

  String leader(ShardKey shard) {
    return eventually()
        .until(
            () -> nodes().stream().filter(node -> status(node, shard).getLeader()).findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }

  List<String> followers(ShardKey shard) {
    String leader = leader(shard);
    return Catalogs.servingNodes(placement(shard)).stream()
        .filter(node -> !node.equals(leader))
        .toList();
  }

  /**
   * Waits until the shard has this many replicas, all with the same documents, each written once.
   */
  void awaitWhole(ShardKey shard, int replicas, int documents) {
    eventually()
        .untilAsserted(
            () -> {
              List<Replica> placed = placement(shard).getReplicasList();
              assertThat(placed)
                  .hasSize(replicas)
                  .allMatch(replica -> replica.getState() == Replica.State.SERVING);
              List<String> first = contents(placed.getFirst().getNode(), shard);
              assertThat(first.size()).isEqualTo(documents);
              assertThat(first).allMatch(document -> document.endsWith(" 1"));
              placed.forEach(
                  replica -> assertThat(contents(replica.getNode(), shard)).isEqualTo(first));
            });
  }

  @Override
  public void close() {
    stopAll();
  }
}
