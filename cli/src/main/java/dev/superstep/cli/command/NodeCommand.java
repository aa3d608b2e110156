package dev.superstep.cli.command;

import dev.superstep.cli.settings.Units;
import dev.superstep.common.cluster.Address;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.node.blockcache.Policy;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.node.shard.EngineSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "node",
    description = "Run one search node in the foreground.",
    footer = "%nWith neither --peers nor --join it is a cluster of one.")
public final class NodeCommand extends ServerCommand {
  @Option(
      names = "--id",
      paramLabel = "NAME",
      description = "Its name in the cluster, for life (default: node-1).")
  String id = "node-1";

  @Option(names = "--dir", required = true, paramLabel = "DIR", description = "Its data folder.")
  Path folder = Path.of("");

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port for brokers and other nodes (default: 7440).")
  int port = 7440;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "The port for /metrics, /healthz and /readyz; 0 for none (default: the next).")
  @Nullable Integer httpPort;

  @Option(
      names = "--advertise",
      paramLabel = "HOST",
      description = "The name by which others reach it (default: --host).")
  @Nullable String advertised;

  @Option(
      names = "--peers",
      paramLabel = "HOST:PORT,...",
      description = "All nodes of a new cluster, this one included; the same on each.")
  String peers = "";

  @Option(
      names = "--join",
      paramLabel = "HOST:PORT,...",
      description = "Some nodes of a running cluster, to be added to it.")
  String join = "";

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The solver's threads (default: one a core).")
  @Nullable Integer threads;

  @Option(
      names = "--queue",
      paramLabel = "N",
      description = "Refuse searches beyond this many waiting (default: 4096).")
  @Nullable Integer queue;

  @Option(
      names = "--write-delay",
      paramLabel = "TIME",
      description = "How long writes may be held back for waiting searches (default: 4ms).")
  @Nullable Duration writeDelay;

  @Option(
      names = "--write-buffer",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Heap for unflushed documents (default: a quarter, up to 256m).")
  @Nullable Long writeBuffer;

  @Option(
      names = "--block-cache",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Memory for decoded postings (default: a quarter of the heap, up to 256m).")
  @Nullable Long blockCache;

  @Option(
      names = "--block-cache-policy",
      paramLabel = "POLICY",
      description = "lru, landlord or static_dynamic (default).")
  @Nullable Policy blockCachePolicy;

  @Option(
      names = "--election-timeout",
      paramLabel = "TIME",
      description = "How long a follower waits for a silent leader (default: 1200ms).")
  @Nullable Duration electionTimeout;

  @Option(
      names = "--snapshot-after",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "How much log is applied between snapshots (default: 32m).")
  @Nullable Long snapshotAfter;

  @Option(
      names = "--log-retention",
      paramLabel = "TIME",
      description = "How long old log is kept for replicas that are behind (default: 30s).")
  @Nullable Duration logRetention;

  @Option(
      names = "--disk-reserve",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Refuse writes when less than this is free (default: 128m).")
  @Nullable Long diskReserve;

  @Mixin ResultCacheOptions resultCache = new ResultCacheOptions();

  @Mixin SecurityOptions access = new SecurityOptions();

  @Option(
      names = "--out-of-touch-after",
      paramLabel = "TIME",
      description = "How long a replica without a leader serves fresh reads (default: 10s).")
  @Nullable Duration outOfTouchAfter;

  @Option(
      names = "--scrub-every",
      paramLabel = "TIME",
      description = "How often a running replica verifies its checksums (default: 1h).")
  @Nullable Duration scrubInterval;

  @Override
  public Integer call() throws InterruptedException {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      throw misuse(
          "a node needs java --add-modules=jdk.incubator.vector, which bin/superstep adds when"
              + " `node` is its first argument");
    }
    SearchNode node = SearchNode.start(usage(this::settings));
    closeOnExit(node::close);
    node.awaitTermination();
    return SUCCESS;
  }

  private NodeSettings settings() {
    boolean joining = !join.isEmpty();
    String others = joining ? join : peers;
    return NodeSettings.of(id, folder, port)
        .withHost(host, Objects.requireNonNullElse(advertised, host))
        .withProbePort(Objects.requireNonNullElse(httpPort, port + 1))
        .withPeers(others.isEmpty() ? List.of() : Address.parseAll(others))
        .withJoin(joining)
        .withSecurity(access.security())
        .withSlowQuery(slowQuery)
        .withMaxLevel(maxLevel)
        .withEngine(engine())
        .withReplication(replication());
  }

  private EngineSettings engine() {
    EngineSettings engine = EngineSettings.defaults().withResultCache(resultCache.settings());
    engine = given(engine, threads, EngineSettings::withThreads);
    engine = given(engine, queue, EngineSettings::withQueueCapacity);
    engine = given(engine, writeDelay, EngineSettings::withWriteDelay);
    engine = given(engine, writeBuffer, EngineSettings::withWriteBufferBytes);
    engine = given(engine, blockCache, EngineSettings::withBlockCacheBytes);
    return given(engine, blockCachePolicy, EngineSettings::withBlockCachePolicy);
  }

  private ReplicationSettings replication() {
    ReplicationSettings replication = ReplicationSettings.defaults();
    replication = given(replication, electionTimeout, ReplicationSettings::withElectionTimeout);
    replication = given(replication, snapshotAfter, ReplicationSettings::withSnapshotBytes);
    replication = given(replication, logRetention, ReplicationSettings::withLogRetention);
    replication = given(replication, outOfTouchAfter, ReplicationSettings::withOutOfTouchAfter);
    replication = given(replication, scrubInterval, ReplicationSettings::withScrubInterval);
    return given(replication, diskReserve, ReplicationSettings::withDiskReserveBytes);
  }
}
