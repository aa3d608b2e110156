package dev.superstep.benchmarks.intervals;

import dev.superstep.node.qtree.Interval;
import java.util.Arrays;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A scan at its best: two flat arrays, in which an interval's owner is its place. */
final class ScannedIntervals implements IntervalSet {
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final long[] lowers;
  private final long[] uppers;

  ScannedIntervals(int size) {
    lowers = new long[size];
    uppers = new long[size];
    Arrays.fill(uppers, -1);
  }

  @Override
  public void add(Interval<Integer> interval) {
    set(interval.owner(), interval.lower(), interval.upper());
  }

  @Override
  public void remove(Interval<Integer> interval) {
    set(interval.owner(), 0, -1);
  }

  private void set(int place, long lower, long upper) {
    lock.writeLock().lock();
    try {
      lowers[place] = lower;
      uppers[place] = upper;
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public long covering(long value) {
    lock.readLock().lock();
    try {
      long sum = 0;
      for (int place = 0; place < lowers.length; place++) {
        // One sign test, which is nearly always predicted; the benchmark's values cannot overflow.
        if (((value - lowers[place]) | (uppers[place] - value)) >= 0) {
          sum += place;
        }
      }
      return sum;
    } finally {
      lock.readLock().unlock();
    }
  }
}
