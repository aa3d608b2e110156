package dev.superstep.node;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.codahale.metrics.MetricRegistry;
import com.google.common.io.Closer;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.GrpcServers;
import dev.superstep.common.server.ProbeServer;
import dev.superstep.common.server.Statuses;
import dev.superstep.node.catalog.CatalogView;
import dev.superstep.node.catalog.Controller;
import dev.superstep.node.catalog.Greetings;
import dev.superstep.node.catalog.GroupDuties;
import dev.superstep.node.catalog.LevelKeeper;
import dev.superstep.node.catalog.LocalReplicas;
import dev.superstep.node.catalog.Membership;
import dev.superstep.node.catalog.WatchingBrokers;
import dev.superstep.node.replication.DataFolder;
import dev.superstep.node.replication.DiskSpace;
import dev.superstep.node.replication.Network;
import dev.superstep.node.replication.Peers;
import dev.superstep.node.replication.ReplicaContext;
import dev.superstep.node.service.CallTimes;
import dev.superstep.node.service.CatalogEndpoint;
import dev.superstep.node.service.NodeEndpoint;
import dev.superstep.node.service.PeerEndpoint;
import dev.superstep.node.service.ReplicaMetrics;
import dev.superstep.node.service.ShardMachine;
import dev.superstep.node.service.StatusReports;
import dev.superstep.node.shard.Engine;
import dev.superstep.proto.internal.Member;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running search node. Several may share a JVM. */
public final class SearchNode implements AutoCloseable {
  private static final Logger logger = LoggerFactory.getLogger(SearchNode.class);
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(3);

  private final NodeSettings settings;
  private final MetricRegistry metrics = new MetricRegistry();
  private final Routine placing = new Routine();
  private final Routine greeting = new Routine();
  private final Routine leveling = new Routine();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final Closer resources;
  private final ReplicaContext context;
  private final CatalogView view;
  private final LocalReplicas replicas;
  private final Membership membership;
  private final GroupDuties duties;
  private final LevelKeeper levels;
  private final ReplicaMetrics replicaMetrics;
  private final NodeEndpoint endpoint;
  private final GrpcServers.Running server;
  private volatile boolean ready;
  private volatile boolean closing;

  /**
   * Starts a node. Returns once its port is open, which may be before it has found its cluster.
   *
   * @throws SuperstepException if the port or the data folder cannot be had
   */
  public static SearchNode start(NodeSettings settings) {
    return start(settings, Network.DIRECT);
  }

  /** {@link #start(NodeSettings)}, with something between the node and its peers. */
  public static SearchNode start(NodeSettings settings, Network network) {
    Closer resources = Closer.create();
    try {
      SearchNode node = new SearchNode(settings, network, resources);
      node.run();
      return node;
    } catch (IOException e) {
      release(resources);
      throw new SuperstepException(
          Code.FAILED_PRECONDITION,
          "cannot use the data folder " + settings.dataFolder() + ": " + FolderCheck.describe(e),
          e);
    } catch (RuntimeException e) {
      release(resources);
      throw e;
    }
  }

  /** Verifies the files of a stopped node. */
  public static FolderCheck check(Path dataFolder) {
    return FolderCheck.of(dataFolder);
  }

  /** Opens everything; {@code resources} closes it again in the reverse order. */
  private SearchNode(NodeSettings settings, Network network, Closer resources) throws IOException {
    this.settings = settings;
    this.resources = resources;
    GrpcServers.Builder grpc =
        GrpcServers.internal(
            settings.host(), network.listeningPort(settings.port()), settings.security());
    DataFolder folder = DataFolder.open(settings.dataFolder(), settings.id());
    resources.register(folder::close);
    NewerData.refuse(folder);
    DiskSpace space =
        new DiskSpace(settings.dataFolder(), settings.replication().diskReserveBytes());
    view = new CatalogView(folder, settings.levels(), !settings.peers().isEmpty());

    ExecutorService blocking =
        Executors.newCachedThreadPool(
            Thread.ofPlatform().name(settings.id() + "-task-", 1).daemon().factory());
    resources.register(blocking::shutdown);
    EventLoopGroup loops =
        new MultiThreadIoEventLoopGroup(
            Math.ceilDiv(Runtime.getRuntime().availableProcessors(), 4),
            new DefaultThreadFactory(settings.id() + "-loop", true),
            NioIoHandler.newFactory());
    resources.register(() -> loops.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly());
    Peers peers = new Peers(settings.security(), loops, network);
    resources.register(peers::close);
    Engine engine = new Engine(settings.engine(), metrics);
    resources.register(engine::close);

    context = new ReplicaContext(settings.replication(), folder, space, peers, blocking);
    Member self =
        Member.newBuilder()
            .setId(settings.id())
            .setHost(settings.advertisedHost())
            .setPort(settings.port())
            .setStorageId(folder.identity().getStorageId())
            .setLevels(settings.levels().toMessage())
            .build();
    Greetings greetings = new Greetings(self, view, context);
    replicas = new LocalReplicas(view, context, ShardMachine.loader(engine), placing::wake);
    Controller controller = new Controller(view, replicas, greetings, peers);
    membership =
        new Membership(settings.peers(), !settings.join(), view, greetings, controller, context);
    duties = new GroupDuties(view, replicas, controller, context);
    WatchingBrokers brokers = new WatchingBrokers();
    levels = new LevelKeeper(view, greetings, controller, brokers, context);
    replicaMetrics = new ReplicaMetrics(metrics, view, replicas);
    if (membership.wasRemoved()) {
      throw new SuperstepException(
          Code.FAILED_PRECONDITION,
          settings.id()
              + " was removed from its cluster; to add it again, empty "
              + settings.dataFolder());
    }

    StatusReports reports = new StatusReports(replicas, engine, metrics, context, this::ready);
    CallTimes times = new CallTimes(settings.slowQuery(), metrics);
    endpoint = new NodeEndpoint(replicas, reports, times, engine, loops, context);
    resources.register(replicas::close);
    server =
        grpc.eventLoops(loops)
            .intercept(brokers)
            .add(levels)
            .add(endpoint)
            .add(new CatalogEndpoint(view, controller, greetings, reports, blocking))
            .add(new PeerEndpoint(greetings, replicas, context))
            .start();
    resources.register(server::close);
    server.setServing(false);
    if (settings.probePort() != 0) {
      ProbeServer probes =
          ProbeServer.start(
              settings.host(), settings.probePort(), settings.security(), metrics, this::ready);
      resources.register(probes::close);
    }
  }

  private void run() {
    metrics.registerGauge("disk.free_bytes", context.space()::freeBytes);
    logger.info("{} listens on {}", settings.id(), new Address(settings.host(), settings.port()));
    view.watch(
        _ -> {
          placing.wake();
          greeting.wake();
        });
    placing.start(settings.id() + "-placing", this::keepReplicas);
    greeting.start(settings.id() + "-greeting", this::keepMembership);
    leveling.start(settings.id() + "-leveling", this::keepLevel);
  }

  private void keepReplicas() throws IOException {
    context.space().measure();
    replicas.reconcile();
    duties.maintain();
    replicaMetrics.maintain();
    if (!ready
        && membership.isMember()
        && replicas.version() == view.current().getVersion()
        && replicas.haveStarted()) {
      ready = true;
      server.setServing(!closing);
      logger.info("{} is ready", settings.id());
    }
  }

  private void keepMembership() throws IOException {
    try {
      membership.maintain();
    } catch (SuperstepException e) {
      if (e.code() != Code.ALREADY_EXISTS) {
        throw e;
      }
      stop(e);
    }
    if (membership.wasRemoved()) {
      logger.info("{} has been removed from the cluster", settings.id());
      close();
    }
  }

  private void keepLevel() throws IOException {
    SuperstepException refusal = view.refusal();
    if (refusal == null) {
      levels.maintain();
    } else {
      stop(refusal);
    }
  }

  /** Whether the node has joined its cluster and replayed its logs, and is not stopping. */
  public boolean ready() {
    return ready && !closing;
  }

  public MetricRegistry metrics() {
    return metrics;
  }

  /**
   * Waits until the node is closed, or has stopped because it was removed from the cluster.
   *
   * @throws SuperstepException if it stopped because another running node has its id, or its
   *     cluster is at a level that it does not support
   */
  public void awaitTermination() throws InterruptedException {
    try {
      ended.get();
    } catch (ExecutionException e) {
      throw Statuses.fromThrowable(e);
    }
  }

  /** Hands over what the node leads, lets calls in progress finish, takes snapshots and stops. */
  @Override
  public void close() {
    stop(null);
  }

  private synchronized void stop(@Nullable SuperstepException cause) {
    if (closing) {
      return;
    }
    closing = true;
    server.setServing(false);
    placing.stop();
    greeting.stop();
    leveling.stop();
    replicas.resign();
    endpoint.drain(DRAIN_PATIENCE);
    release(resources);
    logger.info("{} has stopped", settings.id());
    if (cause == null) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(cause);
    }
  }

  private static void release(Closer resources) {
    try {
      resources.close();
    } catch (IOException e) {
      logger.warn("the node did not close cleanly: {}", e.toString());
    }
  }
}
