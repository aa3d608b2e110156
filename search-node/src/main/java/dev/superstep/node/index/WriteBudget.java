package dev.superstep.node.index;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.common.memory.MemoryBudget;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Bounds what a node's indexes spend on writing: the memory not yet flushed, that of merges, and
 * that of deletes from segments.
 */
public final class WriteBudget {
  /** A larger mutable part would slow searches, as it keeps no score bounds. */
  private static final long MAX_PART_BYTES = 32L << 20;

  /** Within this, no array of a merge outgrows an int. */
  private static final long MAX_MERGE_BYTES = 6L << 30;

  final MergeTurns merges;

  /** For segments' counts of deleted documents by term; those that do not fit go to files. */
  final MemoryBudget deletedCounts;

  private final long limit;

  @GuardedBy("this")
  private final Set<Account> accounts = new HashSet<>();

  @GuardedBy("this")
  private long mutableBytes;

  @GuardedBy("this")
  private long frozenBytes;

  /** What writers wait on; null while there is room. */
  @GuardedBy("this")
  private @Nullable CompletableFuture<Void> room;

  public WriteBudget(long bytes) {
    this(bytes, Math.min(MAX_MERGE_BYTES, Runtime.getRuntime().maxMemory() / 3));
  }

  WriteBudget(long bytes, long mergeBytes) {
    limit = bytes;
    deletedCounts = new MemoryBudget(bytes / 4);
    merges = new MergeTurns(mergeBytes);
  }

  /**
   * Completes once the unflushed parts are within the bound. Wait on it before queueing a write.
   */
  public synchronized CompletableFuture<Void> room() {
    return room == null ? CompletableFuture.completedFuture(null) : room.copy();
  }

  /** The size at which a mutable part is frozen. */
  long partBytes() {
    return Math.min(MAX_PART_BYTES, limit / 4);
  }

  /** Opens the account of an index, which runs {@code requestFlush} when it should give way. */
  synchronized Account open(Runnable requestFlush) {
    Account account = new Account(requestFlush);
    accounts.add(account);
    return account;
  }

  private void update(Account account, long mutable, long frozen) {
    CompletableFuture<Void> opened = null;
    Account largest = null;
    synchronized (this) {
      mutableBytes += mutable - account.mutable;
      frozenBytes += frozen - account.frozen;
      account.mutable = mutable;
      account.frozen = frozen;
      if (mutableBytes + frozenBytes <= limit) {
        opened = room;
        room = null;
      } else if (room == null) {
        room = new CompletableFuture<>();
      }
      // Many shards can fill the budget together while none is large enough to flush by itself.
      if (mutableBytes > limit / 2) {
        largest = Collections.max(accounts, Comparator.comparingLong(each -> each.mutable));
      }
    }
    if (largest != null) {
      largest.requestFlush.run();
    }
    if (opened != null) {
      opened.complete(null);
    }
  }

  /** The memory of one index. */
  final class Account {
    private final Runnable requestFlush;
    private long mutable;
    private long frozen;

    private Account(Runnable requestFlush) {
      this.requestFlush = requestFlush;
    }

    void report(long mutableNow, long frozenNow) {
      update(this, mutableNow, frozenNow);
    }

    void close() {
      report(0, 0);
      synchronized (WriteBudget.this) {
        accounts.remove(this);
      }
    }
  }
}
