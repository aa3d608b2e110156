package dev.superstep.node.replication;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** How full a node's disk is, as of the last {@link #measure}, and what that leaves room for. */
public final class DiskSpace {
  /** The shard that did not fit may since have shrunk, or been dropped. */
  private static final Duration REFUSAL_MEMORY = Duration.ofMinutes(10);

  private record Refusal(long bytes, long at) {}

  private final FileStore store;
  private final long reserveBytes;
  private volatile long freeBytes;
  private volatile Refusal lastRefusal = new Refusal(0, System.nanoTime());

  public DiskSpace(Path folder, long reserveBytes) throws IOException {
    this.store = Files.getFileStore(folder);
    this.reserveBytes = reserveBytes;
    measure();
  }

  public void measure() throws IOException {
    freeBytes = store.getUsableSpace();
  }

  public long freeBytes() {
    return freeBytes;
  }

  /** What is free above the reserve; negative if the disk is short already. */
  long spareBytes() {
    return freeBytes - reserveBytes;
  }

  /** The disk is down to its reserve: new writes are refused. */
  boolean isShort() {
    return spareBytes() < 0;
  }

  /** Most of the reserve is gone too: not even the log of a leader with room is followed. */
  boolean isExhausted() {
    return freeBytes < reserveBytes / 4;
  }

  /** Notes that a snapshot of this size did not fit. */
  void noteRefused(long bytes) {
    lastRefusal = new Refusal(bytes, System.nanoTime());
  }

  /** Whether the node should be given new replicas: not while the last one would still not fit. */
  public boolean hasRoomForReplica() {
    Refusal refusal = lastRefusal;
    boolean recent = System.nanoTime() - refusal.at() < REFUSAL_MEMORY.toNanos();
    return spareBytes() >= (recent ? refusal.bytes() : 0);
  }
}
