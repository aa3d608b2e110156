package dev.superstep.node.catalog;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.node.replication.ReplicaId;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import dev.superstep.proto.internal.ShardKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Decides where replicas and leaders go. A group takes one step at a time, adding before it
 * removes, and takes the next only when its leader has reported the last.
 *
 * <p>The replicas of a node that is down stay where they are: it will most likely return, and only
 * the operator knows when it will not.
 */
final class Planner {
  /** Bounds the copying that goes on at once, which competes with searches. */
  private static final int MAX_JOINING = 4;

  private final Catalog.Builder catalog;
  private final Predicate<String> isUp;
  private final Predicate<String> hasRoom;
  private final Map<ShardKey, Placement> groups;
  private final Map<String, Member> members = new LinkedHashMap<>();

  /** The nodes that may be given replicas. */
  private final List<String> active = new ArrayList<>();

  Planner(Catalog.Builder catalog, Predicate<String> isUp, Predicate<String> hasRoom) {
    this.hasRoom = hasRoom;
    this.catalog = catalog;
    this.isUp = isUp;
    this.groups = Placements.of(catalog);
    for (Member member : catalog.getMembersList()) {
      members.put(member.getId(), member);
      if (member.getState() == Member.State.ACTIVE) {
        active.add(member.getId());
      }
    }
  }

  /** Gives every group that has no replicas yet its founders, and every other its next step. */
  void plan() {
    List<ShardKey> keys = List.copyOf(groups.keySet());
    for (ShardKey group : keys) {
      if (placement(group).getReplicasCount() == 0) {
        found(group);
      }
      markLosses(group);
      keepLastCopy(group);
    }
    keys.stream().filter(group -> Placements.isSettled(placement(group))).forEach(this::resize);
    spreadReplicas();
    spreadLeaders();
    groups.forEach((group, placement) -> Placements.set(catalog, group, placement));
  }

  private void found(ShardKey group) {
    Placement.Builder placement = Placement.newBuilder();
    active.stream()
        .sorted(
            Comparator.comparing((String node) -> !isUp.test(node))
                .thenComparing(node -> !hasRoom.test(node))
                .thenComparing(byLoad(group)))
        .limit(wanted(group))
        .forEach(node -> placement.addReplicas(replicaOn(node).setFounder(true)));
    groups.put(group, placement.build());
  }

  private void markLosses(ShardKey group) {
    List<Replica> gone = placement(group).getReplicasList().stream().filter(this::isGone).toList();
    Placement placement = placement(group);
    for (Replica replica : gone) {
      placement = Placements.withState(placement, replica.getNode(), Replica.State.LOST);
      if (replica.getState() == Replica.State.JOINING) {
        // Whatever becomes of the others: the leader would wait for it for ever.
        groups.put(
            group, Placements.withState(placement(group), replica.getNode(), Replica.State.LOST));
      }
    }
    // A group that cannot do without them waits: the right data folders may yet come back.
    for (Replica replica : gone) {
      if (!Placements.canLose(
          Placements.withState(placement, replica.getNode(), replica.getState()), replica)) {
        return;
      }
    }
    groups.put(group, placement);
  }

  /** Calls off a replica's leaving if the one that was to stay has been lost. */
  private void keepLastCopy(ShardKey group) {
    if (Placements.nodes(placement(group), Replica.State.SERVING).isEmpty()) {
      for (String leaver : Placements.nodes(placement(group), Replica.State.LEAVING)) {
        groups.put(group, Placements.withState(placement(group), leaver, Replica.State.SERVING));
      }
    }
  }

  private boolean isGone(Replica replica) {
    Member member = members.get(replica.getNode());
    return replica.getState() != Replica.State.LOST
        && (member == null
            || !member.getStorageId().equals(replica.getStorageId())
            || (replica.getState() == Replica.State.JOINING && !canBeFilled(replica.getNode())));
  }

  private boolean canBeFilled(String node) {
    return isUp.test(node) && hasRoom.test(node);
  }

  private void resize(ShardKey group) {
    List<String> holders = Placements.nodes(placement(group), Replica.State.SERVING);
    long staying = holders.stream().filter(active::contains).count();
    int wanted = wanted(group);
    if (holders.size() > wanted) {
      String leaver =
          Collections.max(
              holders,
              Comparator.comparing((String node) -> !active.contains(node))
                  .thenComparing(node -> !isUp.test(node))
                  .thenComparing(node -> !hasRoom.test(node))
                  .thenComparingLong(node -> load(node, _ -> true))
                  .thenComparing(byLoad(group)));
      groups.put(group, Placements.withState(placement(group), leaver, Replica.State.LEAVING));
    } else if (staying < wanted && joining() < MAX_JOINING) {
      outsiders(group).min(byLoad(group)).ifPresent(node -> join(group, node));
    }
  }

  /** Starts one move from a fuller node to an emptier one. {@link #resize} then drops the extra. */
  private void spreadReplicas() {
    if (!members.keySet().stream().allMatch(isUp)
        || !groups.keySet().stream().allMatch(this::isAtRest)) {
      return;
    }
    Map<String, Long> loads = new HashMap<>();
    members.keySet().forEach(node -> loads.put(node, load(node, _ -> true)));
    record Move(ShardKey group, String to, long gain, long ownCollection) {}
    List<Move> moves = new ArrayList<>();
    for (ShardKey group : shardGroups()) {
      long fullest =
          placement(group).getReplicasList().stream()
              .mapToLong(replica -> loads.getOrDefault(replica.getNode(), 0L))
              .max()
              .orElse(0);
      outsiders(group)
          .filter(node -> fullest - loads.getOrDefault(node, 0L) > 1)
          .forEach(
              node ->
                  moves.add(
                      new Move(
                          group,
                          node,
                          fullest - loads.getOrDefault(node, 0L),
                          load(node, sameCollection(group)))));
    }
    moves.stream()
        .min(
            Comparator.comparingLong((Move move) -> -move.gain())
                .thenComparingLong(Move::ownCollection))
        .ifPresent(move -> join(move.group(), move.to()));
  }

  private void spreadLeaders() {
    Multiset<String> leads = HashMultiset.create();
    shardGroups().forEach(group -> leads.add(placement(group).getPreferredLeader()));
    for (boolean moved = true; moved; ) {
      moved = false;
      for (ShardKey group : List.copyOf(groups.keySet())) {
        String present = placement(group).getPreferredLeader();
        List<String> candidates = leaderCandidates(group);
        String best =
            candidates.stream().min(Comparator.comparingInt(leads::count)).orElse(present);
        boolean counted = !group.equals(ReplicaId.CATALOG);
        if (!best.equals(present)
            && (!candidates.contains(present)
                || (counted && leads.count(present) - leads.count(best) > 1))) {
          groups.put(group, placement(group).toBuilder().setPreferredLeader(best).build());
          if (counted) {
            leads.remove(present);
            leads.add(best);
          }
          moved = true;
        }
      }
    }
  }

  private List<String> leaderCandidates(ShardKey group) {
    List<String> serving = Placements.nodes(placement(group), Replica.State.SERVING);
    List<String> staying = serving.stream().filter(active::contains).toList();
    return staying.isEmpty() ? serving : staying;
  }

  private int wanted(ShardKey group) {
    return Placements.collectionOf(catalog, group)
        .map(CollectionEntry::getReplicas)
        .orElse(active.size() >= 5 ? 5 : Math.clamp(active.size(), 1, 3));
  }

  private boolean isAtRest(ShardKey group) {
    return Placements.isSettled(placement(group))
        && placement(group).getReplicasCount() <= wanted(group);
  }

  private long joining() {
    return groups.values().stream()
        .mapToLong(placement -> Placements.nodes(placement, Replica.State.JOINING).size())
        .sum();
  }

  /** The nodes that could take a replica of this group now. */
  private Stream<String> outsiders(ShardKey group) {
    return active.stream()
        .filter(this::canBeFilled)
        .filter(node -> Catalogs.findReplica(placement(group), node).isEmpty());
  }

  private void join(ShardKey group, String node) {
    groups.put(
        group,
        placement(group).toBuilder()
            .addReplicas(replicaOn(node).setState(Replica.State.JOINING))
            .build());
  }

  private Replica.Builder replicaOn(String node) {
    Member member = requireNonNull(members.get(node));
    return Replica.newBuilder()
        .setNode(node)
        .setStorageId(member.getStorageId())
        .setGeneration(catalog.getVersion());
  }

  /** Orders nodes by their share of the group's collection, and then of everything. */
  private Comparator<String> byLoad(ShardKey group) {
    return Comparator.comparingLong((String node) -> load(node, sameCollection(group)))
        .thenComparingLong(node -> load(node, _ -> true));
  }

  private static Predicate<ShardKey> sameCollection(ShardKey group) {
    return other -> other.getCollectionUid().equals(group.getCollectionUid());
  }

  /** How many of the chosen shards a node holds, or is about to. */
  private long load(String node, Predicate<ShardKey> chosen) {
    return shardGroups().stream()
        .filter(chosen)
        .filter(
            group ->
                Catalogs.findReplica(placement(group), node).filter(Placements::stays).isPresent())
        .count();
  }

  private List<ShardKey> shardGroups() {
    return groups.keySet().stream().filter(group -> !group.equals(ReplicaId.CATALOG)).toList();
  }

  private Placement placement(ShardKey group) {
    return requireNonNull(groups.get(group));
  }
}
