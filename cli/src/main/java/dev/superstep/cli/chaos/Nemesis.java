package dev.superstep.cli.chaos;

import static dev.superstep.cli.chaos.testbed.Testbed.BROKERS;
import static dev.superstep.cli.chaos.testbed.Testbed.NODES;
import static dev.superstep.cli.chaos.testbed.Testbed.SERVERS;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.cli.chaos.Health.UnhealedException;
import dev.superstep.cli.chaos.testbed.Testbed;
import dev.superstep.cli.chaos.workload.BrokerLink;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.ShardStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** Does harm and undoes it. The seed fixes the order of faults, their lengths and their shards. */
final class Nemesis {
  // Long enough for an election, and for writes under the new leader that the old one misses.
  private static final int SHORTEST_MILLIS = 4_000;
  private static final int LONGEST_MILLIS = 7_000;

  private final Testbed testbed;
  private final List<BrokerLink> brokers;
  private final Health health;
  private final List<Fault> faults;
  private final Random random;
  private final List<Fault> deck = new ArrayList<>();

  Nemesis(Testbed testbed, List<BrokerLink> brokers, Health health, List<Fault> faults, long seed) {
    this.testbed = testbed;
    this.brokers = brokers;
    this.health = health;
    this.faults = faults;
    // Random's first outputs are alike for neighbouring seeds.
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** Draws a fault. None comes twice before all have come once. */
  Fault draw() {
    if (deck.isEmpty()) {
      deck.addAll(faults);
      Collections.shuffle(deck, random);
    }
    return deck.removeLast();
  }

  /** Injects the fault, holds it, and removes its cause. Returns whom it hit. */
  String inject(Fault fault, ClusterStatus status) throws UnhealedException {
    ShardStatus shard = pick(status.getCollections(0).getShardsList());
    String leader = shard.getLeader();
    String follower = pick(others(NODES, leader));
    String broker = pick(BROKERS);
    Duration length = Duration.ofMillis(random.nextInt(SHORTEST_MILLIS, LONGEST_MILLIS));
    return switch (fault) {
      case KILL_FOLLOWER -> kill(List.of(follower), length);
      case KILL_LEADER -> kill(List.of(leader), length);
      case KILL_BROKER -> kill(List.of(broker), length.dividedBy(2));
      case KILL_ALL -> kill(SERVERS, Duration.ZERO);
      case PAUSE_LEADER -> pause(leader, length);
      case ROLLING_RESTART -> restartInTurn();
      case WIPE_NODE -> wipe(random.nextBoolean() ? leader : follower);
      case ISOLATE_LEADER -> cut(leader, others(NODES, leader), true, length);
      case ONE_WAY_PARTITION -> cut(random.nextBoolean() ? leader : follower, NODES, false, length);
      case CUT_OFF_BROKER -> cut(broker, List.of(leader, follower), true, length);
      case SWAP_ADDRESSES -> swapAddresses();
    };
  }

  private String kill(List<String> servers, Duration length) {
    testbed.kill(servers);
    Uninterruptibles.sleepUninterruptibly(length);
    servers.forEach(this::start);
    return String.join(", ", servers);
  }

  private String pause(String node, Duration length) {
    testbed.pause(node);
    Uninterruptibles.sleepUninterruptibly(length);
    testbed.resume(node);
    return node;
  }

  private String restartInTurn() throws UnhealedException {
    for (String node : NODES) {
      health.await();
      testbed.stop(node);
      start(node);
    }
    return String.join(", ", NODES);
  }

  private String wipe(String node) {
    testbed.kill(List.of(node));
    testbed.wipe(node);
    start(node);
    return node;
  }

  private String cut(String server, List<String> peers, boolean bothWays, Duration length) {
    Testbed.Network network = testbed.network().orElseThrow();
    List<String> others = others(peers, server);
    for (String other : others) {
      network.drop(other, server);
      if (bothWays) {
        network.drop(server, other);
      }
    }
    Uninterruptibles.sleepUninterruptibly(length);
    network.heal();
    return server + (bothWays ? " cut off from " : " deaf to ") + String.join(", ", others);
  }

  /** The brokers live on, and so hold addresses that now belong to other nodes. */
  private String swapAddresses() {
    testbed.network().orElseThrow().swapAddresses(NODES);
    return String.join(", ", NODES);
  }

  private void start(String server) {
    if (BROKERS.contains(server)) {
      brokers.get(BROKERS.indexOf(server)).restarting();
    }
    testbed.start(server);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> others(List<String> servers, String server) {
    return servers.stream().filter(other -> !other.equals(server)).toList();
  }
}
