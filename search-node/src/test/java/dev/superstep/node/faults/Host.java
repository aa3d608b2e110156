package dev.superstep.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.GrpcChannels;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.Statuses;
import dev.superstep.node.FolderCheck;
import dev.superstep.node.NodeCalls;
import dev.superstep.node.NodeCluster;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.node.faults.disk.SimulatedDisk;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogServiceGrpc;
import dev.superstep.proto.internal.NodeStatusRequest;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WatchCatalogRequest;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** A machine: a disk, and the node that runs on it, if one does. */
final class Host {
  /** One run of the node. Once it has ended, nothing that it says or writes counts. */
  record Life(int port, CompletableFuture<Void> ended) {}

  private record Run(Life life, ManagedChannel channel) {}

  private final String id;
  private final Address address;
  private final Path root;
  private final Function<Path, NodeSettings> settings;
  private final FaultyNetwork network;
  private final Consumer<Catalog> onCatalog;
  private final AtomicReference<Run> run = new AtomicReference<>();
  private final List<CompletableFuture<Void>> closing = new ArrayList<>();
  private volatile SimulatedDisk disk = new SimulatedDisk();
  private volatile boolean powered = true;
  private volatile long catalogVersion;
  private SearchNode node;
  private volatile Path folder;

  /** Nothing listens at {@code address}: the network takes it for the port of the present run. */
  Host(
      String id,
      Address address,
      Path root,
      Function<Path, NodeSettings> settings,
      FaultyNetwork network,
      Consumer<Catalog> onCatalog) {
    this.id = id;
    this.address = address;
    this.root = root;
    this.settings = settings;
    this.network = network;
    this.onCatalog = onCatalog;
  }

  String id() {
    return id;
  }

  Address address() {
    return address;
  }

  SimulatedDisk disk() {
    return disk;
  }

  /** The present run, or null. */
  Life life() {
    Run present = run.get();
    return present == null ? null : present.life();
  }

  boolean isUp() {
    return life() != null;
  }

  /** A machine without power is silent, where one without a process refuses connections. */
  boolean isPowered() {
    return powered;
  }

  long catalogVersion() {
    return catalogVersion;
  }

  long reportedFreeBytes() {
    return call(
            FaultyCluster.CALL_DEADLINE,
            calls -> calls.shards().status(NodeStatusRequest.getDefaultInstance()))
        .getDiskFreeBytes();
  }

  boolean hasFile(ShardKey shard, String namePattern) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.anyMatch(
          file -> file.toString().matches(".*/" + shard.getCollectionUid() + ".*/" + namePattern));
    }
  }

  /** Starts the node, after checking that no crash has made its files look damaged. */
  void start() {
    folder = root.resolve(id + "." + closing.size());
    try {
      disk.mount(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (FolderCheck.isDataFolder(folder)) {
      assertThat(SearchNode.check(folder).findings())
          .as("the files of %s", id)
          .noneMatch(FolderCheck.Finding::damaged);
    }
    Life life = new Life(NodeCluster.freePort(), new CompletableFuture<>());
    SearchNode started = SearchNode.start(settings.apply(folder), network.plugFor(this, life));
    ManagedChannel channel = GrpcChannels.toNode("127.0.0.1", life.port(), Security.NONE);
    closing.add(
        life.ended()
            .thenRunAsync(
                () -> {
                  channel.shutdownNow();
                  started.close();
                },
                Thread::startVirtualThread));
    node = started;
    catalogVersion = 0;
    powered = true;
    run.set(new Run(life, channel));
    Thread.startVirtualThread(() -> watchCatalog(channel, life));
  }

  private void watchCatalog(ManagedChannel channel, Life life) {
    try {
      var catalogs =
          CatalogServiceGrpc.newBlockingStub(channel)
              .withWaitForReady()
              .watch(WatchCatalogRequest.getDefaultInstance());
      for (Catalog catalog = catalogs.next(); !life.ended().isDone(); catalog = catalogs.next()) {
        catalogVersion = catalog.getVersion();
        onCatalog.accept(catalog);
      }
    } catch (StatusRuntimeException stopped) {
      // The next run gets a watch of its own.
    }
  }

  void stop() {
    node.close();
    kill();
  }

  void kill() {
    Run ending = run.getAndSet(null);
    if (ending != null) {
      ending.life().ended().complete(null);
    }
    disk.unmount();
  }

  void cutPower(RandomGenerator random) {
    powered = false;
    kill();
    disk.cutPower(random);
  }

  void replaceDisk() {
    kill();
    disk = new SimulatedDisk();
  }

  /** Calls the node; an answer that came after its end is a failure. */
  <R> R call(Duration deadline, Function<NodeCalls, R> call) {
    Run present = run.get();
    try {
      R answer = present == null ? null : call.apply(new NodeCalls(present.channel(), deadline));
      if (answer != null && !present.life().ended().isDone()) {
        return answer;
      }
    } catch (StatusRuntimeException | SuperstepException e) {
      if (!present.life().ended().isDone()) {
        throw Statuses.fromThrowable(e);
      }
    }
    throw new SuperstepException(Code.UNAVAILABLE, id + " is down");
  }

  /** Kills the node; completes when all its runs have let go of their threads and files. */
  CompletableFuture<Void> close() {
    kill();
    return CompletableFuture.allOf(closing.toArray(CompletableFuture<?>[]::new));
  }
}
