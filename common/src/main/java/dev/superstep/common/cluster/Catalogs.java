package dev.superstep.common.cluster;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.Placement;
import dev.superstep.proto.internal.Replica;
import java.util.List;
import java.util.Optional;

/** Look-ups in a catalog. */
public final class Catalogs {
  private Catalogs() {}

  public static Optional<CollectionEntry> findCollection(Catalog catalog, String name) {
    return catalog.getCollectionsList().stream().filter(c -> c.getName().equals(name)).findFirst();
  }

  /** The collection of this name, or NOT_FOUND. */
  public static CollectionEntry collection(Catalog catalog, String name) {
    return findCollection(catalog, name)
        .orElseThrow(
            () -> new SuperstepException(Code.NOT_FOUND, "no collection named '" + name + "'"));
  }

  public static Optional<Member> findMember(Catalog catalog, String node) {
    return catalog.getMembersList().stream().filter(m -> m.getId().equals(node)).findFirst();
  }

  /** The member with this id, or NOT_FOUND. */
  public static Member member(Catalog catalog, String node) {
    return findMember(catalog, node)
        .orElseThrow(() -> new SuperstepException(Code.NOT_FOUND, "no node named '" + node + "'"));
  }

  public static Optional<Replica> findReplica(Placement placement, String node) {
    return placement.getReplicasList().stream().filter(r -> r.getNode().equals(node)).findFirst();
  }

  /** The nodes that a broker may send a shard's reads and writes to. */
  public static List<String> servingNodes(Placement placement) {
    return placement.getReplicasList().stream()
        .filter(r -> r.getState() == Replica.State.SERVING || r.getState() == Replica.State.LEAVING)
        .map(Replica::getNode)
        .toList();
  }
}
