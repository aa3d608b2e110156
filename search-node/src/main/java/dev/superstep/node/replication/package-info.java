/**
 * Keeps one {@link dev.superstep.node.replication.Machine} equal on several nodes, with Apache
 * Ratis. Nothing here knows what a machine holds.
 *
 * <p>A {@link dev.superstep.node.replication.LocalReplica} owns one copy's folder. It checks the
 * files, runs a {@link dev.superstep.node.replication.RunningReplica} on them, and starts another
 * after a failure or after a snapshot has arrived, so every recovery takes the path of a restart.
 *
 * <p>Ratis elects, keeps the log, decides what is committed and changes the voters. Its messages
 * travel on the node's own gRPC port ({@code Transport}, {@code Appender}, {@code Inbox}).
 * Committed entries reach the machine through {@code LogApplier}; {@code Progress} decides whether
 * a read may go ahead, and {@code Leadership} proves to a strict read that the leader still leads.
 *
 * <p>Three classes close gaps in Ratis: {@code Ballots} lets every replica vote, {@code
 * LeaderWatch} deposes a leader that can commit nothing, and {@code LogFolder} syncs the names of
 * its files. {@code docs/replication.md} lists all that is assumed of Ratis, to be checked when it
 * is upgraded.
 *
 * <pre>
 * node                      who owns the folder       (DataFolder)
 * catalog                   the latest catalog seen
 * replicas/GROUP.GENERATION/
 *   raft/                   Ratis's log, term and vote (LogFiles)
 *   committed               how much of the log is sure (CommitMark)
 *   snapshots/INDEX/        the latest checkpoint      (Snapshots)
 *   work/                   the machine's own; rebuilt at each start
 * </pre>
 */
@NullMarked
package dev.superstep.node.replication;

import org.jspecify.annotations.NullMarked;
