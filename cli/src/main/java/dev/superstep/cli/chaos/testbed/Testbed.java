package dev.superstep.cli.chaos.testbed;

import dev.superstep.common.cluster.Address;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A cluster whose servers can be harmed one by one. Closing it ends them and keeps their logs. */
public interface Testbed extends AutoCloseable {
  List<String> NODES = List.of("node-1", "node-2", "node-3");
  List<String> BROKERS = List.of("broker-1", "broker-2");
  List<String> SERVERS = Stream.concat(NODES.stream(), BROKERS.stream()).toList();

  /** Launches a server that is not running, without waiting for it to serve. */
  void start(String server);

  /** Sends SIGTERM and waits for the end. */
  void stop(String server);

  /** Sends SIGKILL to all at once and waits for their end. */
  void kill(List<String> servers);

  void pause(String server);

  void resume(String server);

  /** Deletes all that a stopped node has stored. */
  void wipe(String node);

  /** Where this process reaches the server's gRPC port, the same after a restart. */
  Address address(String server);

  /** The network between the servers, if it can be tampered with. */
  Optional<Network> network();

  @Override
  void close();

  /** Faults between servers. Clients still reach every server. */
  interface Network {
    /** Makes {@code receiver} drop every packet from {@code sender}. */
    void drop(String sender, String receiver);

    /** Undoes every {@link #drop}. */
    void heal();

    /** Kills the servers and makes them anew on their old volumes, each at another's IP address. */
    void swapAddresses(List<String> servers);
  }
}
