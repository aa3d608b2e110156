package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.FaultyCluster.CALL_DEADLINE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.NodeCluster;
import dev.superstep.node.catalog.Placements;
import dev.superstep.node.replication.ReplicaId;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.Freshness;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteOutcomeMessage;
import dev.superstep.proto.internal.WriteRequest;
import dev.superstep.proto.internal.WriteResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Writes steadily to every group, and checks reads against what has been acknowledged. Each write
 * adds a new id, as a document or, in the catalog, as a pin, and is repeated until it is taken.
 */
final class Workload implements AutoCloseable {
  /** They write on the same beat, so that their entries often share a sync. */
  private static final int WRITERS = 2;

  private static final Duration WRITE_PACE = Duration.ofMillis(120);
  private static final Duration READ_PACE = Duration.ofMillis(170);
  private static final Duration PIN_PACE = Duration.ofMillis(410);
  private static final Duration RETRY_PACE = Duration.ofMillis(60);

  /** What one group has been sent and has taken. */
  private static final class Ledger {
    final AtomicInteger sent = new AtomicInteger();
    final Set<String> taken = ConcurrentHashMap.newKeySet();
    final AtomicLong lastIndex = new AtomicLong();

    /** When the latest attempt that succeeded began. */
    final AtomicLong lastTakenAt = new AtomicLong(System.nanoTime());

    void noteTaken(String id, long index, long attemptedAt) {
      lastIndex.accumulateAndGet(index, Math::max);
      taken.add(id);
      lastTakenAt.accumulateAndGet(attemptedAt, Math::max);
    }
  }

  private final FaultyCluster cluster;
  private final String pinned;
  private final Map<ShardKey, Ledger> ledgers = new ConcurrentHashMap<>();
  private final List<CompletableFuture<Void>> clients = new CopyOnWriteArrayList<>();
  private final AtomicInteger readsChecked = new AtomicInteger();
  private volatile boolean finishing;
  private volatile boolean closed;

  /** Starts on a cluster that has a collection. */
  Workload(FaultyCluster cluster) {
    this.cluster = cluster;
    this.pinned = cluster.catalog().getCollections(0).getName();
    startClientsOfNewGroups();
    repeat(READ_PACE, this::startClientsOfNewGroups);
  }

  private void startClientsOfNewGroups() {
    for (ShardKey group : Placements.of(cluster.catalog()).keySet()) {
      Ledger ledger = new Ledger();
      if (ledgers.putIfAbsent(group, ledger) != null) {
        continue;
      }
      if (group.equals(ReplicaId.CATALOG)) {
        repeat(PIN_PACE, () -> pin(ledger));
        continue;
      }
      for (int i = 0; i < WRITERS; i++) {
        repeat(WRITE_PACE, () -> write(group, ledger));
      }
      repeat(READ_PACE, () -> read(group, ledger));
    }
  }

  private void repeat(Duration pace, Runnable step) {
    clients.add(
        CompletableFuture.runAsync(
            () -> {
              while (!finishing && !closed) {
                pause(pace);
                step.run();
              }
            },
            Thread::startVirtualThread));
  }

  private static void pause(Duration beat) {
    LockSupport.parkNanos(beat.toNanos() - Math.floorMod(System.nanoTime(), beat.toNanos()));
  }

  private void pin(Ledger ledger) {
    String id = Integer.toString(ledger.sent.incrementAndGet());
    CatalogChange change =
        FaultyCluster.change(pin -> pin.getChangePinsBuilder().setCollection(pinned).addPin(id));
    repeatUntilTaken(
        ReplicaId.CATALOG,
        ledger,
        id,
        host -> cluster.tryChange(change, host) ? OptionalLong.of(0) : OptionalLong.empty());
  }

  private void write(ShardKey shard, Ledger ledger) {
    String id = Integer.toString(ledger.sent.incrementAndGet());
    WriteRequest request = NodeCluster.puts(shard, List.of(id), " ".repeat(size()));
    repeatUntilTaken(
        shard,
        ledger,
        id,
        host -> {
          WriteResponse reply = host.call(CALL_DEADLINE, calls -> calls.shards().write(request));
          assertThat(reply.getOutcomesList()).noneMatch(WriteOutcomeMessage::hasFailure);
          return OptionalLong.of(reply.getIndex());
        });
  }

  /** Goes round the replicas as a broker does; an attempt that succeeds gives its log index. */
  private void repeatUntilTaken(
      ShardKey group, Ledger ledger, String id, Function<Host, OptionalLong> attempt) {
    for (int turn = ThreadLocalRandom.current().nextInt(60); !closed; turn++) {
      long attemptedAt = System.nanoTime();
      onReplica(
          group,
          turn,
          host -> attempt.apply(host).ifPresent(index -> ledger.noteTaken(id, index, attemptedAt)));
      if (ledger.taken.contains(id)) {
        return;
      }
      pause(RETRY_PACE);
    }
  }

  /** Most writes span a few sectors. A rare one takes two log entries, and outgrows a log file. */
  private static int size() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return random.nextInt(500) == 0 ? 1_100_000 : random.nextInt(2000);
  }

  private void read(ShardKey shard, Ledger ledger) {
    int taken = ledger.taken.size();
    Freshness freshness =
        ThreadLocalRandom.current().nextBoolean()
            ? NodeCluster.STRICT
            : NodeCluster.FRESH.toBuilder().setMinIndex(ledger.lastIndex.get()).build();
    onReplica(
        shard,
        ThreadLocalRandom.current().nextInt(60),
        host -> {
          long count = host.call(CALL_DEADLINE, calls -> calls.count(shard, freshness));
          assertThat(count)
              .as("a %s count of %s on %s", freshness.getLevel(), name(shard), host.id())
              .isBetween((long) taken, (long) ledger.sent.get());
          readsChecked.incrementAndGet();
        });
  }

  private void onReplica(ShardKey group, int turn, Consumer<Host> call) {
    List<Host> hosts = cluster.servingHosts(group);
    try {
      call.accept(hosts.get(turn % hosts.size()));
    } catch (SuperstepException e) {
      if (!FaultyCluster.isUnknownOutcome(e) && e.code() != Code.RESOURCE_EXHAUSTED) {
        throw e;
      }
    }
  }

  /** Whether the group has taken a write that was sent after this moment. */
  boolean hasWrittenSince(ShardKey group, long nanoTime) {
    Ledger ledger = ledgers.get(group);
    return ledger != null && ledger.lastTakenAt.get() - nanoTime > 0 && !ledger.taken.isEmpty();
  }

  void awaitWrite(ShardKey group) {
    long now = System.nanoTime();
    eventually().until(() -> hasWrittenSince(group, now));
  }

  /** Throws what a client has found wrong, if any has. */
  void check() {
    for (CompletableFuture<Void> client : clients) {
      if (client.state() == CompletableFuture.State.FAILED) {
        throw new AssertionError(client.exceptionNow().getMessage(), client.exceptionNow());
      }
    }
  }

  /** Ends the writing, and checks that every replica holds each write once, and nothing else. */
  void finish() {
    finishing = true;
    eventually().until(() -> clients.stream().allMatch(CompletableFuture::isDone));
    check();
    ledgers.forEach(
        (group, ledger) -> {
          if (group.equals(ReplicaId.CATALOG)) {
            assertThat(Catalogs.collection(cluster.catalog(), pinned).getPinnedIdsList())
                .containsExactlyInAnyOrderElementsOf(ledger.taken);
          } else {
            checkReplicas(group, ledger);
          }
        });
  }

  private void checkReplicas(ShardKey shard, Ledger ledger) {
    List<List<String>> replicas =
        eventually()
            .until(
                () ->
                    cluster.servingHosts(shard).stream()
                        .map(host -> host.call(CALL_DEADLINE, calls -> calls.contents(shard)))
                        .toList(),
                _ -> true);
    assertThat(replicas).as("the replicas of %s", name(shard)).containsOnly(replicas.getFirst());
    assertThat(replicas.getFirst())
        .as("the documents of %s", name(shard))
        .allMatch(document -> document.endsWith(" 1"), "written once")
        .map(document -> document.substring(0, document.indexOf(' ')))
        .containsExactlyInAnyOrderElementsOf(ledger.taken);
  }

  int writesTaken() {
    return ledgers.values().stream().mapToInt(ledger -> ledger.taken.size()).sum();
  }

  int readsChecked() {
    return readsChecked.get();
  }

  private String name(ShardKey group) {
    return Placements.name(cluster.catalog(), group);
  }

  @Override
  public void close() {
    closed = true;
  }
}
