package dev.superstep.node.faults;

import static dev.superstep.proto.internal.Replica.State.JOINING;
import static dev.superstep.proto.internal.Replica.State.LEAVING;
import static dev.superstep.proto.internal.Replica.State.LOST;
import static dev.superstep.proto.internal.Replica.State.SERVING;

import com.google.common.collect.Sets;
import dev.superstep.node.faults.disk.SimulatedDisk;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which groups must work, going by the faults at one moment and by a catalog alone. It knows
 * nothing of Raft's state, so while replicas are changing it asks for a majority of each set of
 * voters that the group may have.
 */
final class Majorities {
  private final FaultyCluster cluster;
  private final Catalog catalog;
  private final Set<String> lostFolders;
  private final Set<Host> healthy;

  /** The sets of healthy hosts that all reach each other. */
  private final List<Set<Host>> sides;

  Majorities(FaultyCluster cluster, Catalog catalog, Set<String> lostFolders) {
    this.cluster = cluster;
    this.catalog = catalog;
    this.lostFolders = lostFolders;
    this.healthy =
        cluster.hosts().stream()
            .filter(Host::isUp)
            .filter(host -> host.disk().freeBytes() == SimulatedDisk.ROOMY)
            .filter(host -> !host.disk().isStalled())
            .collect(Collectors.toSet());
    this.sides =
        isConnected(healthy)
            ? List.of(healthy)
            : Sets.powerSet(healthy).stream().filter(this::isConnected).toList();
  }

  boolean mustTakeWrites(Placement group) {
    return hasMajority(group) || (canUseCatalog() && lacksOnlyJoiners(group));
  }

  /** Whether a change of the group's replicas must go on, or be called off. */
  boolean mustMoveOn(Placement group) {
    return canUseCatalog() && mustTakeWrites(group);
  }

  private boolean canUseCatalog() {
    return cluster.network().isWhole()
        && cluster.hosts().stream().noneMatch(host -> host.disk().isStalled())
        && hasMajority(catalog.getPlacement());
  }

  private boolean lacksOnlyJoiners(Placement group) {
    return group.getReplicasList().stream()
        .allMatch(
            replica ->
                replica.getState() == JOINING
                    || replica.getNeverServed()
                    || counts(replica, healthy));
  }

  private boolean hasMajority(Placement group) {
    return sides.stream()
        .filter(side -> side.stream().anyMatch(host -> knowsOf(group, host)))
        .anyMatch(side -> voterSets(group).allMatch(voters -> isMajority(voters, side)));
  }

  private boolean knowsOf(Placement group, Host host) {
    return group.getReplicasList().stream()
        .allMatch(replica -> replica.getGeneration() <= host.catalogVersion());
  }

  private boolean isConnected(Set<Host> side) {
    return side.stream()
        .allMatch(one -> side.stream().allMatch(other -> cluster.network().connects(one, other)));
  }

  private static Stream<List<Replica>> voterSets(Placement group) {
    return Sets.powerSet(Set.of(JOINING, LEAVING, LOST)).stream()
        .<Predicate<Replica>>map(
            states ->
                replica -> replica.getState() == SERVING || states.contains(replica.getState()))
        .map(votes -> group.getReplicasList().stream().filter(votes).toList());
  }

  private boolean isMajority(List<Replica> voters, Set<Host> side) {
    return 2 * voters.stream().filter(replica -> counts(replica, side)).count() > voters.size();
  }

  private boolean counts(Replica replica, Set<Host> side) {
    return replica.getState() != LOST
        && !lostFolders.contains(replica.getStorageId())
        && side.contains(cluster.host(replica.getNode()));
  }
}
