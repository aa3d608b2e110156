package dev.superstep.node.replication;

import dev.superstep.common.cluster.Address;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * What lies between a node and its peers. A test puts one there that cuts links and loses calls.
 */
public interface Network {
  Network DIRECT = new Network() {};

  /** The port on which a node listens, given the one that it tells the others. */
  default int listeningPort(int advertised) {
    return advertised;
  }

  /** Takes a request to a peer and its reply back; {@code call} makes the call to an address. */
  default <R> CompletableFuture<R> carry(
      Address to, Object request, Duration timeout, Function<Address, CompletableFuture<R>> call) {
    return call.apply(to);
  }
}
