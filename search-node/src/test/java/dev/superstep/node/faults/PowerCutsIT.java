package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.disk.SimulatedDisk.WORST_LUCK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.testing.Seeds;
import dev.superstep.node.faults.FaultyNetwork.Message;
import dev.superstep.node.faults.disk.SimulatedDisk.Operation;
import dev.superstep.proto.internal.RaftCall;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The Raft log, the term and the vote on a disk that forgets or is full. */
class PowerCutsIT extends Scenario {
  @Test
  void anOnlyCopySurvivesACutAfterAnyStep() {
    found(1);
    create(1);
    Host host = host(1);

    Seeds.run(
        random -> {
          for (int cut = 0; cut < Seeds.scaled(15); cut++) {
            host.disk()
                .after(
                    1 + random.nextInt(20),
                    Nemesis.pick(List.of(Operation.values()), random),
                    () -> host.cutPower(random));
            eventually().until(() -> !host.isUp());
            host.start();
          }
        });

    assertServes();
  }

  @Test
  void writesToANewLogFileAreKept() {
    found(1);
    create(1);

    for (int cut = 0; cut < 2; cut++) {
      host(1).cutPower(WORST_LUCK);
      host(1).start();
      workload.awaitWrite(shard);
    }

    assertServes();
  }

  @Test
  void anOnlyCopyThatCannotWriteItsVoteStartsOnceThereIsRoom() {
    found(1);
    create(1);

    host(1).kill();
    host(1).disk().setFreeBytes(0);
    host(1).start();
    eventually()
        .until(
            () -> host(1).call(FaultyCluster.CALL_DEADLINE, calls -> calls.status(shard)),
            status -> !status.getProblem().isEmpty());
    host(1).disk().mend();

    assertServes();
  }

  @Test
  void aVoteIsKept() {
    found(3);
    create(3);
    Host old = preferredLeader();
    // The winner's first message shows that it has its votes, and that nothing has followed them.
    CompletableFuture<Message> elected =
        lose(
            message ->
                !message.from().equals(old)
                    && message.request() instanceof RaftCall call
                    && call.hasAppendEntries());
    old.kill();
    Message first = await(elected);
    List<Host> voters = cluster.hosts().stream().filter(Host::isUp).toList();
    voters.forEach(voter -> voter.cutPower(WORST_LUCK));

    var _ = lose(_ -> true);
    for (Host voter : voters) {
      voter.start();
      long term =
          eventually()
              .until(
                  () -> voter.call(FaultyCluster.CALL_DEADLINE, calls -> calls.status(shard)),
                  status -> status.getTerm() > 0)
              .getTerm();
      assertThat(term).isGreaterThanOrEqualTo(Messages.termOf(first));
    }
    loseNothing();
    assertServes();
  }
}
