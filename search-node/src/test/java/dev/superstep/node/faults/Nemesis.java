package dev.superstep.node.faults;

import static dev.superstep.node.faults.FaultyCluster.ELECTION_TIMEOUT;
import static dev.superstep.node.faults.FaultyCluster.SETTINGS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.node.catalog.Placements;
import dev.superstep.node.faults.FaultyNetwork.Message;
import dev.superstep.node.faults.disk.SimulatedDisk;
import dev.superstep.node.faults.disk.SimulatedDisk.Operation;
import dev.superstep.proto.internal.ShardKey;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Starts and ends faults at random, with no regard for those that are on already. */
final class Nemesis {
  private final FaultyCluster cluster;
  private final Supplier<List<Host>> hosts;

  Nemesis(FaultyCluster cluster, Supplier<List<Host>> hosts) {
    this.cluster = cluster;
    this.hosts = hosts;
  }

  static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  void strike(Random random) {
    Host host = victim(random);
    switch (random.nextInt(16)) {
      case 0, 1, 2 -> crash(host, random);
      case 3, 4 -> crashInDiskOperation(host, random);
      case 5, 6, 7 -> crashOnMessage(random);
      case 8 -> hosts.get().forEach(each -> crash(each, random));
      case 9 -> stop(host);
      case 10 -> partition(host, random);
      case 11 -> cutOneWay(host, random.nextBoolean());
      case 12 -> cutOneLink(host, pick(hosts.get(), random));
      case 13 -> {
        note("the messages of %s are lost and late", host);
        cluster.network().makeFlaky(host);
      }
      case 14 -> fillDisk(host, random);
      default -> {
        note("the disk of %s stalls", host);
        host.disk().stall("");
      }
    }
  }

  /** A leader, as often as not. */
  private Host victim(Random random) {
    Host any = pick(hosts.get(), random);
    ShardKey group = pick(List.copyOf(Placements.of(cluster.catalog()).keySet()), random);
    return random.nextBoolean() ? any : cluster.leader(group).orElse(any);
  }

  private void crash(Host host, Random random) {
    if (random.nextInt(3) == 0) {
      note("kill %s", host);
      host.kill();
    } else {
      note("cut the power of %s", host);
      host.cutPower(random);
    }
  }

  private void crashInDiskOperation(Host host, Random random) {
    CompletableFuture<Host> victim = new CompletableFuture<>();
    host.disk()
        .after(
            1 + random.nextInt(6),
            pick(List.of(Operation.values()), random),
            () -> {
              crash(host, random);
              victim.complete(host);
            });
    var _ = awaitAWhile(victim);
    host.disk().callOffAlarm();
  }

  /** Strikes the sender or the receiver of a message that marks a delicate moment. */
  private void crashOnMessage(Random random) {
    Predicate<Message> delicate =
        pick(
            List.of(
                Messages::changesVoters,
                Messages::changesVoters,
                Messages::asksForVote,
                Messages::isSnapshot),
            random);
    boolean sender = random.nextBoolean();
    CompletableFuture<Host> victim = new CompletableFuture<>();
    cluster
        .network()
        .setFilter(
            message -> {
              if (delicate.test(message)) {
                victim.complete(sender ? message.from() : message.to());
              }
              return true;
            });
    Host struck = awaitAWhile(victim);
    cluster.network().setFilter(_ -> true);
    if (struck != null) {
      crash(struck, random);
    }
  }

  /** The victim, or null if the moment does not come. */
  private static Host awaitAWhile(CompletableFuture<Host> victim) {
    return victim.completeOnTimeout(null, 3 * ELECTION_TIMEOUT.toNanos(), NANOSECONDS).join();
  }

  private void stop(Host host) {
    // A node on a stalled disk would never finish its last snapshot.
    if (host.isUp() && !host.disk().isStalled()) {
      note("stop %s", host);
      host.stop();
    }
  }

  private void partition(Host host, Random random) {
    List<Host> side =
        hosts.get().stream().filter(each -> random.nextInt(4) == 0 || each.equals(host)).toList();
    cluster.journal().note("cut off " + side.stream().map(Host::id).toList());
    for (Host other : hosts.get()) {
      if (!side.contains(other)) {
        side.forEach(inside -> cutBothWays(inside, other));
      }
    }
  }

  private void cutOneWay(Host host, boolean deaf) {
    note(deaf ? "%s can send but not receive" : "%s can receive but not send", host);
    for (Host other : hosts.get()) {
      if (!other.equals(host)) {
        cluster.network().cut(deaf ? other : host, deaf ? host : other);
      }
    }
  }

  private void cutOneLink(Host one, Host other) {
    if (!one.equals(other)) {
      note("cut the link between %s and " + other.id(), one);
      cutBothWays(one, other);
    }
  }

  private void cutBothWays(Host one, Host other) {
    cluster.network().cut(one, other);
    cluster.network().cut(other, one);
  }

  private void fillDisk(Host host, Random random) {
    boolean toTheLastByte = random.nextBoolean();
    note(toTheLastByte ? "the disk of %s is full" : "the disk of %s is down to its reserve", host);
    host.disk().setFreeBytes(toTheLastByte ? 0 : SETTINGS.diskReserveBytes() / 2);
  }

  /** Ends some of the faults. */
  void relent(Random random) {
    if (random.nextBoolean()) {
      mendNetwork();
    }
    hosts.get().stream().filter(_ -> random.nextInt(3) > 0).forEach(this::mend);
  }

  void mendAll() {
    mendNetwork();
    hosts.get().forEach(this::mend);
  }

  private void mendNetwork() {
    if (!cluster.network().isWhole()) {
      cluster.journal().note("mend the network");
      cluster.network().mend();
    }
  }

  private void mend(Host host) {
    if (host.disk().isStalled() || host.disk().freeBytes() < SimulatedDisk.ROOMY) {
      note("mend the disk of %s", host);
      host.disk().mend();
    }
    if (!host.isUp()) {
      note("start %s", host);
      host.start();
    }
  }

  private void note(String event, Host host) {
    cluster.journal().note(event.replace("%s", host.id()));
  }
}
