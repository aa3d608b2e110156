package dev.superstep.node.replication;

import java.util.concurrent.Executor;

/**
 * What all replicas of a node share.
 *
 * @param blocking runs tasks that may wait for the disk or the network
 */
public record ReplicaContext(
    ReplicationSettings settings, DataFolder folder, Peers peers, Executor blocking) {

  String clusterId() {
    return folder.identity().getClusterId();
  }

  /** The disk is down to its reserve: new writes are refused. */
  boolean isShortOfSpace() {
    return folder.freeBytes() < settings.diskReserveBytes();
  }

  /** Most of the reserve is gone too: not even the log of a leader with room is followed. */
  boolean isOutOfSpace() {
    return folder.freeBytes() < settings.diskReserveBytes() / 4;
  }
}
