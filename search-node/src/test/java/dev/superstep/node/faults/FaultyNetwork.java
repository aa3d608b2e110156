package dev.superstep.node.faults;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.faults.Host.Life;
import dev.superstep.node.replication.Network;
import dev.superstep.node.replication.Peers;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Carries the calls between nodes over their real connections, unless told otherwise. Like TCP it
 * holds a message while its link is cut, and may so deliver one that its sender has given up on.
 */
final class FaultyNetwork {
  private static final Duration POLL = Duration.ofMillis(10);
  private static final double LOSS_RATE = 0.2;

  /** One direction between two hosts. */
  record Link(Host from, Host to) {}

  record Message(Host from, Host to, Object request) {}

  private final Duration longestDelay;
  private final Map<Address, Host> hosts = new ConcurrentHashMap<>();
  private final Set<Link> cut = ConcurrentHashMap.newKeySet();
  private final Set<Host> flaky = ConcurrentHashMap.newKeySet();
  private volatile Predicate<Message> filter = _ -> true;

  FaultyNetwork(Duration longestDelay) {
    this.longestDelay = longestDelay;
  }

  void add(Host host) {
    hosts.put(host.address(), host);
  }

  void cut(Host from, Host to) {
    cut.add(new Link(from, to));
  }

  /** Loses some of the host's messages, and delays the others. */
  void makeFlaky(Host host) {
    flaky.add(host);
  }

  void mend() {
    cut.clear();
    flaky.clear();
  }

  /** Shows each request to {@code filter} as it is sent, and loses those that it turns down. */
  void setFilter(Predicate<Message> filter) {
    this.filter = filter;
  }

  boolean isWhole() {
    return cut.isEmpty() && flaky.isEmpty();
  }

  boolean connects(Host one, Host other) {
    return one.equals(other)
        || !(flaky.contains(one)
            || flaky.contains(other)
            || cut.contains(new Link(one, other))
            || cut.contains(new Link(other, one)));
  }

  Network plugFor(Host host, Life life) {
    return new Network() {
      @Override
      public int listeningPort(int advertised) {
        return life.port();
      }

      @Override
      public <R> CompletableFuture<R> carry(
          Address to,
          Object request,
          Duration timeout,
          Function<Address, CompletableFuture<R>> call) {
        Message message = new Message(host, hosts.get(to), request);
        if (life.ended().isDone() || !filter.test(message)) {
          return CompletableFuture.failedFuture(lost());
        }
        long givenUpAt = System.nanoTime() + 2 * timeout.toNanos();
        BooleanSupplier awaited = () -> System.nanoTime() - givenUpAt < 0 && !life.ended().isDone();
        return CompletableFuture.supplyAsync(
                () -> deliver(message, call, awaited), Thread::startVirtualThread)
            .orTimeout(timeout.toNanos(), NANOSECONDS)
            .exceptionally(
                error -> {
                  throw error.getCause() instanceof SuperstepException refusal ? refusal : lost();
                });
      }
    };
  }

  private <R> R deliver(
      Message message, Function<Address, CompletableFuture<R>> call, BooleanSupplier awaited) {
    cross(new Link(message.from(), message.to()), awaited);
    Life life = message.to().life();
    if (life == null) {
      throw lost();
    }
    CompletableFuture<R> reply = call.apply(new Address("127.0.0.1", life.port()));
    CompletableFuture.anyOf(reply, life.ended()).exceptionally(_ -> null).join();
    boolean answered = !life.ended().isDone();
    cross(new Link(message.to(), message.from()), awaited);
    if (!answered) {
      throw lost();
    }
    return Peers.await(reply);
  }

  private void cross(Link link, BooleanSupplier awaited) {
    while (cut.contains(link) || !link.from().isPowered() || !link.to().isPowered()) {
      if (!awaited.getAsBoolean()) {
        throw lost();
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    if (flaky.contains(link.from()) || flaky.contains(link.to())) {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      LockSupport.parkNanos((long) (longestDelay.toNanos() * Math.pow(random.nextDouble(), 4)));
      if (random.nextDouble() < LOSS_RATE) {
        throw lost();
      }
    }
  }

  private static SuperstepException lost() {
    return new SuperstepException(Code.UNAVAILABLE, "the message was lost");
  }
}
