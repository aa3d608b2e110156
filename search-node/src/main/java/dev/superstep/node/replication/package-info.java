/**
 * Keeps one {@link dev.superstep.node.replication.Machine} equal on several nodes, with Apache
 * Ratis. Nothing here knows what a machine holds.
 *
 * <p>A {@link dev.superstep.node.replication.LocalReplica} owns one copy's folder. It checks the
 * files, runs a {@link dev.superstep.node.replication.RunningReplica} on them, and starts another
 * after a failure or after a snapshot has arrived, so every recovery takes the path of a restart.
 *
 * <p>Ratis elects, keeps the log, decides what is committed and changes the voters. Its messages
 * travel on the node's own gRPC port ({@code Transport}, {@code Appender}). Committed entries reach
 * the machine through {@code LogApplier}; {@code Progress} decides whether a read may go ahead, and
 * {@code Leadership} proves to a strict read that the leader still leads.
 *
 * <pre>
 * node                      who owns the folder       (DataFolder)
 * catalog                   the latest catalog seen
 * replicas/GROUP.GENERATION/
 *   raft/                   Ratis's log, term and vote (LogFiles)
 *   snapshots/INDEX/        the latest checkpoint      (Snapshots)
 *   work/                   the machine's own; rebuilt at each start
 * </pre>
 */
@NullMarked
package dev.superstep.node.replication;

import org.jspecify.annotations.NullMarked;
