package dev.superstep.benchmarks.cache;

import dev.superstep.node.blockcache.TournamentQueue;

/** What a block cache asks of its priority queue. */
interface VictimQueue {
  /** A block was read. */
  void hit(int slot, long priority);

  /** A block needs a slot: returns the victim's, or {@link TournamentQueue#NONE}. */
  int miss(long priority);

  /** The tournament queue, called as the block cache calls it, pins included. */
  record Tournament(TournamentQueue queue) implements VictimQueue {
    @Override
    public void hit(int slot, long priority) {
      if (queue.pin(slot)) {
        queue.raise(slot, priority);
        queue.unpin(slot);
      }
    }

    @Override
    public int miss(long priority) {
      int slot = queue.claim(priority);
      if (slot != TournamentQueue.NONE) {
        queue.release(slot);
      }
      return slot;
    }
  }
}
