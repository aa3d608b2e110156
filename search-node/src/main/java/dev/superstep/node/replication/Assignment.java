package dev.superstep.node.replication;

import java.util.List;

/**
 * What a node is to run.
 *
 * @param name how logs and errors call the group
 * @param founders the group's first voters; empty for a replica that waits to hear from a leader
 * @param preferred whether it is the one that should lead
 */
public record Assignment(
    ReplicaId id,
    String name,
    List<ReplicaId> founders,
    boolean preferred,
    Machine.Loader loader) {}
