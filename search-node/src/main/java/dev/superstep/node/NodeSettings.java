package dev.superstep.node;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Levels;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.SlowLog;
import dev.superstep.node.replication.ReplicationSettings;
import dev.superstep.node.shard.EngineSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * How a node is started.
 *
 * @param id its name in the cluster, for life
 * @param host the address to listen on
 * @param advertisedHost the name by which brokers and other nodes reach it
 * @param port its one port for brokers and other nodes
 * @param probePort the HTTP port for metrics and health probes; 0 for none
 * @param peers the initial nodes, this one included, or none for a cluster of one
 * @param join whether the peers are instead nodes of a running cluster, so that none is founded
 * @param slowQuery the time from which a call is logged
 * @param levels those at which it will run
 */
public record NodeSettings(
    String id,
    Path dataFolder,
    String host,
    String advertisedHost,
    int port,
    int probePort,
    List<Address> peers,
    boolean join,
    Security security,
    Duration slowQuery,
    EngineSettings engine,
    ReplicationSettings replication,
    Levels levels) {

  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,62}");

  public NodeSettings {
    if (!ID.matcher(id).matches()) {
      throw SuperstepException.invalid(
          SuperstepException.quote(id)
              + " cannot name a node: use up to 63 letters, digits, '_', '-' and '.'");
    }
    if (port < 1 || port > 65535) {
      throw SuperstepException.invalid("a node's port must be from 1 to 65535");
    }
    if (advertisedHost.equals("0.0.0.0") || advertisedHost.equals("::")) {
      throw SuperstepException.invalid(
          "others cannot reach a node at " + advertisedHost + ": give it a host name to advertise");
    }
    if (join && peers.isEmpty()) {
      throw SuperstepException.invalid("joining needs the address of a node of the cluster");
    }
    peers = List.copyOf(peers);
  }

  /** A cluster of one, on the loopback address. */
  public static NodeSettings of(String id, Path dataFolder, int port) {
    return new NodeSettings(
        id,
        dataFolder,
        "127.0.0.1",
        "127.0.0.1",
        port,
        0,
        List.of(),
        false,
        Security.NONE,
        SlowLog.DEFAULT_THRESHOLD,
        EngineSettings.defaults(),
        ReplicationSettings.defaults(),
        Levels.SUPPORTED);
  }

  public NodeSettings withHost(String host, String advertisedHost) {
    return with(
        draft -> {
          draft.host = host;
          draft.advertisedHost = advertisedHost;
        });
  }

  public NodeSettings withProbePort(int probePort) {
    return with(draft -> draft.probePort = probePort);
  }

  public NodeSettings withPeers(List<Address> peers) {
    return with(draft -> draft.peers = peers);
  }

  public NodeSettings withJoin(boolean join) {
    return with(draft -> draft.join = join);
  }

  public NodeSettings withSecurity(Security security) {
    return with(draft -> draft.security = security);
  }

  public NodeSettings withSlowQuery(Duration slowQuery) {
    return with(draft -> draft.slowQuery = slowQuery);
  }

  public NodeSettings withEngine(EngineSettings engine) {
    return with(draft -> draft.engine = engine);
  }

  public NodeSettings withReplication(ReplicationSettings replication) {
    return with(draft -> draft.replication = replication);
  }

  /** Keeps the node, and so its cluster, from rising above a level. */
  public NodeSettings withMaxLevel(int level) {
    return with(draft -> draft.levels = Levels.SUPPORTED.heldAt(level));
  }

  private NodeSettings with(Consumer<Draft> change) {
    Draft draft = new Draft();
    change.accept(draft);
    return new NodeSettings(
        draft.id,
        draft.dataFolder,
        draft.host,
        draft.advertisedHost,
        draft.port,
        draft.probePort,
        draft.peers,
        draft.join,
        draft.security,
        draft.slowQuery,
        draft.engine,
        draft.replication,
        draft.levels);
  }

  /** A copy of these settings that can be changed. */
  private final class Draft {
    String id = id();
    Path dataFolder = dataFolder();
    String host = host();
    String advertisedHost = advertisedHost();
    int port = port();
    int probePort = probePort();
    List<Address> peers = peers();
    boolean join = join();
    Security security = security();
    Duration slowQuery = slowQuery();
    EngineSettings engine = engine();
    ReplicationSettings replication = replication();
    Levels levels = levels();
  }
}
