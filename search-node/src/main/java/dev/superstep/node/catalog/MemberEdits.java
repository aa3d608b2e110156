package dev.superstep.node.catalog;

import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.cluster.Levels;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import dev.superstep.proto.internal.ShardKey;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The changes to the list of nodes, and what nodes report about their replicas. */
final class MemberEdits {
  private MemberEdits() {}

  static int activeCount(Catalog.Builder catalog) {
    return (int)
        catalog.getMembersList().stream()
            .filter(member -> member.getState() == Member.State.ACTIVE)
            .count();
  }

  /** Adds a member or updates it. The planner finds the replicas that a new data folder lacks. */
  static void register(Catalog.Builder catalog, Member member) {
    Levels.of(member.getLevels()).check(member.getId(), catalog);
    Map<String, Member> members = new TreeMap<>();
    catalog.getMembersList().forEach(known -> members.put(known.getId(), known));
    members.merge(
        member.getId(),
        member,
        (known, fresh) -> fresh.toBuilder().setState(known.getState()).build());
    catalog.clearMembers().addAllMembers(members.values());
  }

  static void drain(Catalog.Builder catalog, CatalogChange.DrainMember drain) {
    Member.Builder member = catalog.getMembersBuilder(indexOf(catalog, drain.getNode()));
    member.setState(drain.getCancel() ? Member.State.ACTIVE : Member.State.DRAINING);
    if (drain.getCancel()) {
      return;
    }
    int left = activeCount(catalog);
    if (left == 0) {
      throw refusal(drain.getNode() + " is the last node; add another first");
    }
    for (CollectionEntry collection : catalog.getCollectionsList()) {
      if (collection.getReplicas() > left) {
        throw refusal(
            "%s has %d replicas, and only %d nodes would be left; add a node or lower its replicas first"
                .formatted(collection.getName(), collection.getReplicas(), left));
      }
    }
  }

  static void remove(Catalog.Builder catalog, String node, Predicate<String> isUp) {
    int index = indexOf(catalog, node);
    for (Map.Entry<ShardKey, Placement> group : Placements.of(catalog).entrySet()) {
      Replica replica = Catalogs.findReplica(group.getValue(), node).orElse(null);
      String name = Placements.name(catalog, group.getKey());
      // A joiner that was called off may hold writes that the only other survivor lacks.
      if (replica != null
          && replica.getNeverServed()
          && Placements.nodes(group.getValue(), Replica.State.LOST).size() > 1) {
        throw refusal(name + " may yet need " + node + "; bring the node back, or try again later");
      }
      if (replica == null || replica.getState() == Replica.State.LOST) {
        continue;
      }
      if (isUp.test(node)) {
        throw refusal(node + " is up and still holds " + name + "; drain it first");
      }
      if (!Placements.canLose(group.getValue(), replica)) {
        throw refusal(
            name + " cannot do without " + node + "; bring the node back, or drop the collection");
      }
    }
    catalog.removeMembers(index);
  }

  static void reportConfiguration(
      Catalog.Builder catalog, CatalogChange.ReportConfiguration report) {
    ShardKey group = Placements.key(report.getCollectionUid(), report.getShard());
    Placement placement = Placements.of(catalog).get(group);
    if (placement == null
        || !placement.getReplicasList().equals(report.getPlacement().getReplicasList())) {
      return;
    }
    Placement.Builder settled = placement.toBuilder().clearReplicas();
    // The founders are no longer all listed, and some of them alone could elect an empty leader.
    placement.getReplicasList().stream()
        .filter(Placements::stays)
        .forEach(
            replica ->
                settled.addReplicas(
                    replica.toBuilder().setState(Replica.State.SERVING).setFounder(false)));
    Placements.set(catalog, group, settled.build());
  }

  static void reportLoss(Catalog.Builder catalog, CatalogChange.ReportLoss report) {
    ShardKey group = Placements.key(report.getCollectionUid(), report.getShard());
    Placement placement =
        Placements.of(catalog).getOrDefault(group, Placement.getDefaultInstance());
    Catalogs.findReplica(placement, report.getNode())
        .filter(replica -> replica.getGeneration() == report.getGeneration())
        .filter(replica -> Placements.canLose(placement, replica))
        .ifPresent(
            _ ->
                Placements.set(
                    catalog,
                    group,
                    Placements.withState(placement, report.getNode(), Replica.State.LOST)));
  }

  private static int indexOf(Catalog.Builder catalog, String node) {
    return catalog.getMembersList().indexOf(Catalogs.member(catalog.build(), node));
  }

  private static SuperstepException refusal(String message) {
    return new SuperstepException(Code.FAILED_PRECONDITION, message);
  }
}
