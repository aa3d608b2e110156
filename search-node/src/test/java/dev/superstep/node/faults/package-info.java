/**
 * Whole nodes in one JVM, on networks and disks that fail. {@code docs/fault-search.md} explains
 * the faults and the checks.
 *
 * <p>{@code FaultyCluster} is the test bed: {@code Host}s joined by a {@code FaultyNetwork}. A
 * {@code Workload} writes to every group and checks what it reads. {@code Nemesis} draws the faults
 * and the operator's changes, and {@code Liveness} holds the cluster to what {@code Majorities}
 * says that it owes.
 */
package dev.superstep.node.faults;
