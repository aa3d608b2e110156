package dev.superstep.node.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.testing.Seeds;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlannerTest {
  private final Set<String> down = new HashSet<>();
  private final Set<String> full = new HashSet<>();
  private Catalog catalog = Controller.found(List.of(member("n0"), member("n1"), member("n2")));

  @Test
  void anySequenceOfOperationsEndsWholeAndEvenlySpread() {
    Seeds.run(
        30,
        random -> {
          catalog = Controller.found(List.of(member("n0"), member("n1"), member("n2")));
          for (int step = 3; step < 20; step++) {
            String fresh = "n" + step;
            String node = catalog.getMembers(random.nextInt(catalog.getMembersCount())).getId();
            int replicas = 1 + random.nextInt(3);
            try {
              switch (random.nextInt(5)) {
                case 0 -> create(fresh, 1 + random.nextInt(6), replicas);
                case 1 -> edit(next -> MemberEdits.register(next, member(fresh)));
                case 2 -> drain(node);
                case 3 -> edit(next -> MemberEdits.remove(next, node, _ -> true));
                default ->
                    catalog.getCollectionsList().stream()
                        .findFirst()
                        .ifPresent(
                            collection ->
                                edit(
                                    next ->
                                        CollectionEdits.setReplicas(
                                            next,
                                            CatalogChange.SetReplicas.newBuilder()
                                                .setCollection(collection.getName())
                                                .setReplicas(replicas)
                                                .build())));
              }
            } catch (SuperstepException refused) {
              assertThat(refused.code()).isIn(Code.FAILED_PRECONDITION, Code.INVALID_ARGUMENT);
            }
            if (random.nextBoolean()) {
              settle();
            }
          }
          settle();
          assertEven();
        });
  }

  @Test
  void leadersOfAFullyReplicatedCollectionAreSharedOut() {
    create("items", 6, 3);

    assertThat(shards().map(Placement::getPreferredLeader))
        .containsExactlyInAnyOrder("n0", "n0", "n1", "n1", "n2", "n2");
  }

  @Test
  void aWipedNodeGetsNewReplicasButAnOnlyCopyWaitsForItsFolder() {
    create("copied", 1, 3);
    create("single", 1, 1);
    Replica only = shards().toList().getLast().getReplicas(0);
    long before = catalog.getVersion();

    edit(
        next ->
            MemberEdits.register(
                next, member(only.getNode()).toBuilder().setStorageId("new").build()));
    settle();

    assertThat(
            Catalogs.findReplica(shards().toList().getFirst(), only.getNode())
                .orElseThrow()
                .getGeneration())
        .isGreaterThan(before);
    assertThat(shards().toList().getLast().getReplicasList()).containsExactly(only);
  }

  @Test
  void aNodeIsRemovedOnlyIfNoWriteCanBeLostWithIt() {
    create("items", 1, 3);
    assertThatThrownBy(() -> remove("n0")).hasMessageContaining("drain it first");

    down.addAll(List.of("n0", "n1"));
    remove("n0");
    assertThatThrownBy(() -> remove("n1")).hasMessageContaining("cannot do without n1");
  }

  @Test
  void aJoinerThatDiesAsAnotherCopyIsWipedHoldsNothingUp() {
    create("items", 1, 3);
    edit(next -> MemberEdits.register(next, member("n3")));
    assertThat(Placements.nodes(shards().toList().getFirst(), Replica.State.JOINING)).isEmpty();
    drain("n0");

    down.add("n3");
    edit(next -> MemberEdits.register(next, member("n1").toBuilder().setStorageId("new").build()));

    assertThat(Placements.nodes(shards().toList().getFirst(), Replica.State.LOST))
        .containsExactly("n3");
  }

  @Test
  void aJoinerThatWasGivenUpDoesNotCountAsAVoterOfAPair() {
    List.of("n3", "n4").forEach(node -> edit(next -> MemberEdits.register(next, member(node))));
    settle();
    create("items", 1, 2);
    List<String> pair = Catalogs.servingNodes(shards().toList().getFirst());
    var more = CatalogChange.SetReplicas.newBuilder().setCollection("items").setReplicas(3);
    edit(next -> CollectionEdits.setReplicas(next, more.build()));
    down.addAll(Placements.nodes(shards().toList().getFirst(), Replica.State.JOINING));
    edit(_ -> {});

    down.add(pair.getFirst());
    remove(pair.getFirst());

    assertThat(Catalogs.servingNodes(shards().toList().getFirst())).containsExactly(pair.getLast());
    String joiner = down.stream().filter(node -> !pair.contains(node)).findFirst().orElseThrow();
    assertThatThrownBy(() -> remove(joiner)).hasMessageContaining("may yet need");
  }

  @Test
  void aFullNodeIsGivenNoReplicaUntilItHasRoom() {
    full.add("n0");
    create("items", 1, 2);
    var more = CatalogChange.SetReplicas.newBuilder().setCollection("items").setReplicas(3);
    edit(next -> CollectionEdits.setReplicas(next, more.build()));
    settle();
    assertThat(Catalogs.servingNodes(shards().toList().getFirst())).containsOnly("n1", "n2");

    full.clear();
    edit(_ -> {});
    settle();
    assertThat(Catalogs.servingNodes(shards().toList().getFirst())).contains("n0");
  }

  @Test
  void aLeavingReplicaStaysIfItIsTheLastOneLeft() {
    create("items", 1, 2);
    List<String> pair = Catalogs.servingNodes(shards().toList().getFirst());
    var fewer = CatalogChange.SetReplicas.newBuilder().setCollection("items").setReplicas(1);
    edit(next -> CollectionEdits.setReplicas(next, fewer.build()));
    String stayer =
        Placements.nodes(shards().toList().getFirst(), Replica.State.SERVING).getFirst();

    down.add(stayer);
    remove(stayer);

    assertThat(Placements.nodes(shards().toList().getFirst(), Replica.State.SERVING))
        .singleElement()
        .isIn(pair)
        .isNotEqualTo(stayer);
  }

  @Test
  void refusesCollectionsThatCannotBe() {
    assertThatThrownBy(() -> create("../x", 1, 1)).hasMessageContaining("cannot name a collection");
    assertThatThrownBy(() -> create("x", 1, 4)).hasMessageContaining("4 replicas need 4 nodes");
    assertThatThrownBy(() -> create("x", -1, 1)).hasMessageContaining("from 1 to 64 shards");
    create("x", 1, 0);
    assertThatThrownBy(() -> create("x", 1, 1)).hasMessageContaining("exists already");
  }

  private void assertEven() {
    List<String> active =
        catalog.getMembersList().stream()
            .filter(member -> member.getState() == Member.State.ACTIVE)
            .map(Member::getId)
            .toList();
    for (Placement placement : Placements.of(catalog).values()) {
      assertThat(Catalogs.servingNodes(placement))
          .doesNotHaveDuplicates()
          .isSubsetOf(active)
          .contains(placement.getPreferredLeader());
    }
    for (CollectionEntry collection : catalog.getCollectionsList()) {
      assertThat(collection.getShardsList())
          .allMatch(shard -> shard.getPlacement().getReplicasCount() == collection.getReplicas());
    }
    IntSummaryStatistics loads =
        active.stream()
            .mapToInt(
                node ->
                    (int)
                        shards()
                            .filter(shard -> Catalogs.servingNodes(shard).contains(node))
                            .count())
            .summaryStatistics();
    assertThat(loads.getMax() - loads.getMin()).isLessThanOrEqualTo(1);
  }

  /** Plays every group's leader until the planner asks for nothing more. */
  private void settle() {
    for (int round = 0; Catalogs.isMoving(catalog); round++) {
      assertThat(round).as("rounds of moves").isLessThan(500);
      Placements.of(catalog)
          .forEach(
              (group, placement) -> {
                if (!Placements.isSettled(placement)) {
                  var report =
                      CatalogChange.ReportConfiguration.newBuilder()
                          .setCollectionUid(group.getCollectionUid())
                          .setShard(group.getShard())
                          .setPlacement(placement)
                          .build();
                  edit(next -> MemberEdits.reportConfiguration(next, report));
                }
              });
    }
  }

  private Stream<Placement> shards() {
    return Placements.of(catalog).values().stream().skip(1);
  }

  private void create(String name, int shards, int replicas) {
    var create =
        CatalogChange.CreateCollection.newBuilder()
            .setName(name)
            .setShards(shards)
            .setReplicas(replicas)
            .build();
    edit(next -> CollectionEdits.create(next, create, name, 0));
  }

  private void drain(String node) {
    edit(
        next ->
            MemberEdits.drain(next, CatalogChange.DrainMember.newBuilder().setNode(node).build()));
  }

  private void remove(String node) {
    edit(next -> MemberEdits.remove(next, node, other -> !down.contains(other)));
  }

  private void edit(Consumer<Catalog.Builder> edit) {
    Catalog.Builder next = catalog.toBuilder().setVersion(catalog.getVersion() + 1);
    edit.accept(next);
    new Planner(next, node -> !down.contains(node), node -> !full.contains(node)).plan();
    catalog = next.build();
  }

  private static Member member(String id) {
    return Member.newBuilder().setId(id).setStorageId("folder of " + id).build();
  }
}
