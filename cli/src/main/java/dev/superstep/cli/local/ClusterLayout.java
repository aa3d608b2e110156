package dev.superstep.cli.local;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The servers of a local cluster and their ports. Each server has two: gRPC, and HTTP on the next.
 * Brokers start at {@code port}, nodes 20 above it, and all stay below {@code port + 100}.
 */
public record ClusterLayout(int port, int nodes, int brokers) {
  public static final String HOST = "127.0.0.1";
  public static final ClusterLayout DEFAULT = new ClusterLayout(7420, 3, 1);

  private static final int PORTS = 100;
  private static final int MAX_BROKERS = 10;
  private static final int MAX_NODES = PORTS / 2 - MAX_BROKERS;

  /** Below the ports that the system hands to outgoing connections. */
  private static final int FIRST_SPARE_PORT = 10_000;

  private static final int SPARE_RANGES = 100;

  public ClusterLayout {
    require("the port", port, 65_536 - PORTS);
    require("the number of nodes", nodes, MAX_NODES);
    require("the number of brokers", brokers, MAX_BROKERS);
  }

  /** A layout on ports that are free at this moment. */
  public static ClusterLayout onFreePorts(int nodes, int brokers) {
    int first = ThreadLocalRandom.current().nextInt(SPARE_RANGES);
    return IntStream.range(first, first + SPARE_RANGES)
        .mapToObj(
            range ->
                new ClusterLayout(FIRST_SPARE_PORT + range % SPARE_RANGES * PORTS, nodes, brokers))
        .filter(
            layout -> layout.serverNames().stream().allMatch(name -> layout.busyPort(name) == 0))
        .findFirst()
        .orElseThrow(() -> new SuperstepException(Code.UNAVAILABLE, "found no free ports"));
  }

  /** {@code node-1} and so on. */
  public List<String> nodeNames() {
    return IntStream.rangeClosed(1, nodes).mapToObj(i -> "node-" + i).toList();
  }

  /** {@code broker-1} and so on. */
  public List<String> brokerNames() {
    return IntStream.rangeClosed(1, brokers).mapToObj(i -> "broker-" + i).toList();
  }

  /** The nodes, then the brokers. */
  public List<String> serverNames() {
    return Stream.concat(nodeNames().stream(), brokerNames().stream()).toList();
  }

  /** Where a broker, counted from 1, speaks gRPC. */
  public String grpcAddress(int broker) {
    return HOST + ":" + grpcPort("broker-" + broker);
  }

  /** Where a broker, counted from 1, speaks HTTP. */
  public String httpAddress(int broker) {
    return HOST + ":" + httpPort("broker-" + broker);
  }

  public int grpcPort(String server) {
    if (!serverNames().contains(server)) {
      throw new IllegalArgumentException("the cluster has no " + server);
    }
    int node = nodeNames().indexOf(server);
    return port + 2 * (node < 0 ? brokerNames().indexOf(server) : MAX_BROKERS + node);
  }

  public int httpPort(String server) {
    return grpcPort(server) + 1;
  }

  /** One of the server's ports that cannot be bound now, or 0. */
  int busyPort(String server) {
    for (int candidate : List.of(grpcPort(server), httpPort(server))) {
      try (ServerSocket socket = new ServerSocket()) {
        socket.bind(new InetSocketAddress(HOST, candidate));
      } catch (IOException inUse) {
        return candidate;
      }
    }
    return 0;
  }

  private static void require(String what, int value, int most) {
    if (value < 1 || value > most) {
      throw SuperstepException.invalid(what + " must be from 1 to " + most + ", not " + value);
    }
  }
}
