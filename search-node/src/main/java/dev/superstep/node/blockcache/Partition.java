package dev.superstep.node.blockcache;

/**
 * A range of the region's slots with a queue of its own.
 *
 * @param first the region's number for the queue's slot 0
 */
record Partition(int first, TournamentQueue queue) {
  private static final int SLOTS_PER_FAT_NODE = 32;

  static Partition of(int first, int slots) {
    return new Partition(first, new TournamentQueue(slots, SLOTS_PER_FAT_NODE));
  }

  boolean pin(int slot) {
    return queue.pin(slot - first);
  }

  void unpin(int slot) {
    queue.unpin(slot - first);
  }

  void raise(int slot, long priority) {
    queue.raise(slot - first, priority);
  }

  int claim(long priority) {
    int slot = priority > queue.floor() ? queue.claim(priority) : TournamentQueue.NONE;
    return slot == TournamentQueue.NONE ? slot : first + slot;
  }

  boolean tryClaim(int slot) {
    return queue.tryClaim(slot - first);
  }

  void release(int slot) {
    queue.release(slot - first);
  }

  void releaseEmpty(int slot) {
    queue.releaseEmpty(slot - first);
  }
}
