package dev.superstep.benchmarks.cache;

import dev.superstep.node.blockcache.TournamentQueue;
import java.util.stream.IntStream;

/**
 * The tournament queue's rival: an indexed binary heap in arrays, under one lock. It is spared the
 * work of guarding blocks in use.
 */
final class LockedHeap implements VictimQueue {
  private final long[] priorities;
  private final int[] slots;
  private final int[] places;

  LockedHeap(int size) {
    priorities = new long[size];
    slots = IntStream.range(0, size).toArray();
    places = slots.clone();
  }

  @Override
  public synchronized void hit(int slot, long priority) {
    if (priorities[places[slot]] < priority) {
      sink(slot, priority);
    }
  }

  @Override
  public synchronized int miss(long priority) {
    if (priorities[0] >= priority) {
      return TournamentQueue.NONE;
    }
    int victim = slots[0];
    sink(victim, priority);
    return victim;
  }

  private void sink(int slot, long priority) {
    int place = places[slot];
    for (int child = 2 * place + 1; child < slots.length; child = 2 * place + 1) {
      if (child + 1 < slots.length && priorities[child + 1] < priorities[child]) {
        child++;
      }
      if (priorities[child] >= priority) {
        break;
      }
      put(place, slots[child], priorities[child]);
      place = child;
    }
    put(place, slot, priority);
  }

  private void put(int place, int slot, long priority) {
    slots[place] = slot;
    priorities[place] = priority;
    places[slot] = place;
  }
}
