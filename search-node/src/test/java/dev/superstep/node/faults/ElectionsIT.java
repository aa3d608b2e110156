package dev.superstep.node.faults;

import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.faults.disk.SimulatedDisk.WORST_LUCK;
import static dev.superstep.proto.internal.Replica.State.LEAVING;
import static dev.superstep.proto.internal.Replica.State.LOST;
import static java.util.function.Predicate.not;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.node.faults.FaultyNetwork.Message;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Majorities that Ratis alone would leave without a leader that works. */
class ElectionsIT extends Scenario {
  @Test
  void aFounderThatHasNeverRunVotes() {
    found(3);
    host(3).kill();
    create(3);

    host(1).kill();
    host(3).start();

    assertServes();
  }

  @Test
  void aReplicaVotesForOneThatJoinedWhileItWasDown() {
    found(3);
    host(3).kill();
    create(3);
    Host joiner = cluster.join();
    eventually().until(() -> Catalogs.findMember(cluster.catalog(), joiner.id()).isPresent());
    cluster.make(FaultyCluster.draining(host(1), false));
    awaitServing(List.of(host(2), host(3), joiner));
    awaitRest();

    host(1).kill();
    host(2).kill();
    host(3).start();

    assertServes();
  }

  @Test
  void aLeaderThatCrashesWhileTwoReplicasBecomeOneIsElectedAgain() {
    found(3);
    create(2);
    Host leaver = cluster.servingHosts(shard).getFirst();
    Host stayer = cluster.servingHosts(shard).getLast();
    // Short of space, it hands over the lead and stops the writes.
    leaver.disk().setFreeBytes(FaultyCluster.SETTINGS.diskReserveBytes() / 2);
    eventually().until(() -> cluster.leader(shard).equals(Optional.of(stayer)));
    CompletableFuture<Message> sentAhead = new CompletableFuture<>();
    var _ = lose(message -> Messages.changesVoters(message) && !sentAhead.complete(message));

    stayer.disk().stall(shard.getCollectionUid());
    cluster.make(FaultyCluster.resizing(ITEMS, 1));
    assertThat(hostsThatAre(LEAVING)).containsExactly(leaver);
    allowFor(sentAhead);
    stayer.cutPower(WORST_LUCK);
    loseNothing();
    leaver.disk().mend();
    stayer.disk().mend();
    stayer.start();

    assertServes();
  }

  @Test
  void aLeavingReplicaIsNeverSoFarAheadThatItRefusesEveryCandidate() {
    found(5);
    create(4);
    CompletableFuture<Message> sentAhead = new CompletableFuture<>();
    CompletableFuture<Message> heldBack =
        lose(
            message ->
                Messages.changesVoters(message)
                    && !(hostsThatAre(LEAVING).contains(message.to())
                        && sentAhead.complete(message)));

    cluster.make(FaultyCluster.resizing(ITEMS, 3));
    Host leader = await(heldBack).from();
    allowFor(sentAhead);
    leader.kill();
    loseNothing();

    assertServes();
  }

  @Test
  void aJoinerThatWasGivenUpStillVotesIfItHadBecomeAVoter() {
    found(5);
    create(3);

    loseLeaderAndJoinerHalfway().joiner().start();

    assertServes();
  }

  @Test
  void aPairOutlivesOneOfItsOwnWithTheVoteOfAJoinerThatWasGivenUp() {
    found(5);
    create(2);
    Lost lost = loseLeaderAndJoinerHalfway();

    lost.leader().replaceDisk();
    lost.leader().start();
    eventually().until(() -> hostsThatAre(LOST).contains(lost.leader()));
    lost.joiner().start();

    awaitRest();
    assertServes();
  }

  private record Lost(Host leader, Host joiner) {}

  /** Kills both once the joiner is a voter, and waits for the catalog to give it up. */
  private Lost loseLeaderAndJoinerHalfway() {
    List<Host> founders = cluster.servingHosts(shard);
    int replicas = founders.size() + 1;
    CompletableFuture<Message> halfway =
        lose(
            message ->
                Messages.entries(message).stream()
                    .map(entry -> entry.getConfigurationEntry())
                    .anyMatch(
                        voters ->
                            voters.getPeersCount() == replicas && voters.getOldPeersCount() == 0));
    cluster.make(FaultyCluster.resizing(ITEMS, replicas));
    Host joiner = cluster.host(cluster.placement(shard).getReplicas(replicas - 1).getNode());
    Host leader = await(halfway).from();
    assertThat(founders).contains(leader);

    leader.kill();
    joiner.kill();
    loseNothing();
    eventually().until(() -> hostsThatAre(LOST).contains(joiner));
    return new Lost(leader, joiner);
  }

  @Test
  void threeBecomeTwoThoughOneThatWasToStayLosesItsDisk() {
    found(5);
    create(3);
    CompletableFuture<Message> halfway = lose(Messages::changesVoters);
    cluster.make(FaultyCluster.resizing(ITEMS, 2));
    Message first = await(halfway);

    first.to().replaceDisk();
    first.to().start();
    loseNothing();

    awaitRest();
    assertServes();
  }

  @Test
  void aReplicaDoesNotLeaveWhileTheOthersCouldNotDoWithoutIt() {
    found(5);
    create(3);
    Host leader = preferredLeader();
    List<Host> replicas = cluster.servingHosts(shard);
    Host silent = replicas.stream().skip(1).filter(not(leader::equals)).findFirst().orElseThrow();
    // The first refusal has been noted once the second message is sent.
    for (int i = 0; i < 2; i++) {
      await(lose(message -> message.to().equals(silent)));
    }

    cluster.make(FaultyCluster.resizing(ITEMS, 2));

    assertThat(hostsThatAre(LEAVING)).containsExactly(replicas.getFirst());
    for (int i = 0; i < 10; i++) {
      workload.awaitWrite(shard);
    }
    loseNothing();
    awaitServing(replicas.subList(1, 3));
    assertServes();
  }

  @Test
  void aLeaderWhoseDiskHangsMakesWay() {
    found(3);
    create(3);

    preferredLeader().disk().stall("");

    assertServes();
  }
}
