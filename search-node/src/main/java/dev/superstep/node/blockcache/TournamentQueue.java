package dev.superstep.node.blockcache;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A priority queue over a fixed set of slots, for many threads: it names the slot to evict next.
 *
 * <p>A reader brackets its use of a slot with {@link #pin} and {@link #unpin}, and may {@link
 * #raise} it in between. A writer gets a slot to itself from {@link #claim} and gives it back with
 * {@link #release}.
 */
public final class TournamentQueue {
  /*
   * Slots are grouped into fat nodes: equal, contiguous runs, each with a lock and a floor, its
   * lowest priority. Fat nodes are the leaves of a complete binary tree in an int array, whose
   * inner entries each name the fat node with the lowest floor below them.
   *
   * A hit only raises a priority, which leaves every floor a valid lower bound. So a hit is one
   * store, with no lock and no visit to the tree. The eviction that next comes to the fat node
   * scans it anyway; if the floor turns out stale it replays that leaf's matches and follows the
   * new winner. All hits on a fat node since its last scan thus share one replay.
   *
   * Ties go to the lowest index. Blocks written with one priority therefore fill neighbouring
   * slots and later leave together, and the floor changes only with the last of them. It also
   * makes an empty queue fill from its start, so that memory is touched only as needed.
   *
   * A thread that finds the winner locked takes the runner-up instead of waiting. With one thread
   * the order is exact; with several, a victim may be the lowest of the second-best fat node.
   */

  /** What {@link #claim} returns when it has no slot to give. */
  public static final int NONE = -1;

  /** The priority of a slot that holds nothing; all others are higher. */
  public static final long EMPTY = 0;

  /** Added to a slot's count of pins while a writer has it. */
  private static final int CLAIMED = Integer.MIN_VALUE;

  /** How many slots in use a claim passes over before it gives up. */
  private static final int MAX_SLOTS_IN_USE = 64;

  /** Ints between two fat nodes' locks, so that neighbours share no cache line. */
  private static final int LOCK_STRIDE = 16;

  private final int slots;
  private final int slotsPerNode;
  private final int leaves;
  private final AtomicLongArray priorities;
  private final AtomicIntegerArray pins;
  private final AtomicIntegerArray locks;

  // Both are written under the monitor and read without it. A stale read costs at most a slightly
  // worse victim, because a claim believes only its own scan.
  private final long[] floors;
  private final int[] tree;

  @GuardedBy("this")
  private long replays;

  /** A queue of empty slots, in fat nodes of {@code slotsPerNode}. */
  public TournamentQueue(int slots, int slotsPerNode) {
    checkArgument(slots >= 0 && slotsPerNode > 0, "a fat node needs at least one slot");
    this.slots = slots;
    this.slotsPerNode = slotsPerNode;
    int nodes = Math.ceilDiv(slots, slotsPerNode);
    leaves = Integer.highestOneBit(Math.max(1, 2 * nodes - 1));
    priorities = new AtomicLongArray(slots);
    pins = new AtomicIntegerArray(slots);
    locks = new AtomicIntegerArray(leaves * LOCK_STRIDE);
    floors = new long[leaves];
    Arrays.fill(floors, nodes, leaves, Long.MAX_VALUE);
    tree = new int[2 * leaves];
    for (int at = 2 * leaves - 1; at > 0; at--) {
      tree[at] = at >= leaves ? at - leaves : match(at);
    }
  }

  /** Keeps the slot from being claimed until {@link #unpin}; false if a writer has it now. */
  public boolean pin(int slot) {
    if (pins.getAndIncrement(slot) >= 0) {
      return true;
    }
    unpin(slot);
    return false;
  }

  /** Ends one {@link #pin}. */
  public void unpin(int slot) {
    pins.getAndDecrement(slot);
  }

  /** Lifts a slot to {@code priority}, unless it is higher already. */
  public void raise(int slot, long priority) {
    if (priorities.getOpaque(slot) < priority) {
      priorities.setOpaque(slot, priority);
    }
  }

  /** No slot has a lower priority than this. */
  public long floor() {
    return floors[tree[1]];
  }

  /**
   * Takes the lowest slot that is not in use, and gives it {@code priority}.
   *
   * @return the slot, or {@link #NONE} if none is lower than {@code priority}
   */
  public int claim(long priority) {
    int inUse = 0;
    while (inUse < MAX_SLOTS_IN_USE) {
      int node = lockLowNode();
      try {
        int slot = lowestSlot(node);
        if (slot == NONE) {
          return NONE;
        }
        long lowest = priorities.getOpaque(slot);
        if (setFloor(node, lowest) && tree[1] != node) {
          continue;
        }
        if (lowest >= priority) {
          return NONE;
        }
        // A slot in use is as good as hit, so it moves out of the way either way.
        boolean claimed = tryClaim(slot);
        raise(slot, priority);
        setFloor(node, priorities.getOpaque(lowestSlot(node)));
        if (claimed) {
          return slot;
        }
        inUse++;
      } finally {
        unlock(node);
      }
    }
    return NONE;
  }

  /** Takes this very slot, unless it is in use. */
  public boolean tryClaim(int slot) {
    return pins.compareAndSet(slot, 0, CLAIMED);
  }

  /** Opens a claimed slot to readers. */
  public void release(int slot) {
    pins.getAndAdd(slot, -CLAIMED);
  }

  /** Gives back a claimed slot as the next to be claimed. */
  @SuppressWarnings("ThreadPriorityCheck") // The lock's holder may be off its core.
  public void releaseEmpty(int slot) {
    int node = slot / slotsPerNode;
    while (!tryLock(node)) {
      Thread.yield();
    }
    priorities.setOpaque(slot, EMPTY);
    setFloor(node, EMPTY);
    release(slot);
    unlock(node);
  }

  /** How often the tree has been updated. */
  public synchronized long replays() {
    return replays;
  }

  /** Throws unless the queue is at rest and in order. */
  synchronized void checkInvariants() {
    for (int at = 1; at < leaves; at++) {
      checkState(tree[at] == match(at), "match %s names the loser", at);
    }
    for (int slot = 0; slot < slots; slot++) {
      checkState(pins.get(slot) == 0, "slot %s is still held", slot);
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // The lock's holder may be off its core.
  private int lockLowNode() {
    while (true) {
      int winner = tree[1];
      if (tryLock(winner)) {
        return winner;
      }
      int runnerUp = runnerUp(winner);
      if (tryLock(runnerUp)) {
        return runnerUp;
      }
      Thread.yield();
    }
  }

  /** The best of those that {@code winner} beat on its way up; itself if there is none. */
  private int runnerUp(int winner) {
    int best = winner;
    long bestFloor = Long.MAX_VALUE;
    for (int at = leaves + winner; at > 1; at >>= 1) {
      int rival = tree[at ^ 1];
      if (floors[rival] < bestFloor) {
        best = rival;
        bestFloor = floors[rival];
      }
    }
    return best;
  }

  private int lowestSlot(int node) {
    int first = node * slotsPerNode;
    int end = Math.min(slots, first + slotsPerNode);
    int best = NONE;
    long lowest = Long.MAX_VALUE;
    for (int slot = first; slot < end; slot++) {
      long priority = priorities.getPlain(slot);
      if (priority < lowest) {
        best = slot;
        lowest = priority;
      }
    }
    return best;
  }

  /** Records a locked fat node's floor, and says whether that changed it. */
  private boolean setFloor(int node, long floor) {
    if (floors[node] == floor) {
      return false;
    }
    synchronized (this) {
      floors[node] = floor;
      for (int at = (leaves + node) >> 1; at > 0; at >>= 1) {
        tree[at] = match(at);
      }
      replays++;
    }
    return true;
  }

  private int match(int at) {
    int left = tree[2 * at];
    int right = tree[2 * at + 1];
    return floors[right] < floors[left] ? right : left;
  }

  private boolean tryLock(int node) {
    return locks.compareAndSet(node * LOCK_STRIDE, 0, 1);
  }

  private void unlock(int node) {
    locks.setRelease(node * LOCK_STRIDE, 0);
  }
}
