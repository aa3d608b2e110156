package dev.superstep.benchmarks.intervals;

import dev.superstep.node.qtree.Interval;
import dev.superstep.node.qtree.QTree;
import java.util.concurrent.ForkJoinPool;

/** What the result cache needs of a set of intervals. Each one's owner is a number of its own. */
interface IntervalSet {
  void add(Interval<Integer> interval);

  void remove(Interval<Integer> interval);

  /** The sum of the owners of the intervals that cover the value. */
  long covering(long value);

  static IntervalSet named(String structure, int size) {
    return switch (structure) {
      case "scan" -> new ScannedIntervals(size);
      case "locked" -> new LockedIntervalTree();
      case "qtree" -> new OfQTree(new QTree<>(ForkJoinPool.commonPool()));
      default -> throw new IllegalArgumentException("no such structure: " + structure);
    };
  }

  record OfQTree(QTree<Integer> tree) implements IntervalSet {
    @Override
    public void add(Interval<Integer> interval) {
      tree.add(interval);
    }

    @Override
    public void remove(Interval<Integer> interval) {
      tree.remove(interval);
    }

    @Override
    public long covering(long value) {
      long[] sum = {0};
      tree.takeCovering(
          value,
          found -> {
            sum[0] += found.owner();
            return false;
          });
      return sum[0];
    }
  }
}
