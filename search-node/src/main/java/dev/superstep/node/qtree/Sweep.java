package dev.superstep.node.qtree;

import java.util.function.Predicate;

/**
 * A walk over the leaves from left to right. It remembers the key that it has reached and not the
 * node, so no split or merge can make it see an interval twice or miss one.
 */
abstract sealed class Sweep<T> {
  private Key reached = Key.FIRST;

  /** Whether there may be work below the node. */
  abstract boolean wants(Node<T> node);

  /** Whether there is no work at this key or beyond. */
  abstract boolean endsAt(Key key);

  /** Works on a locked leaf from a key on, and says whether its parent should be rebalanced. */
  abstract boolean visit(Leaf<T> leaf, Key from);

  /** Takes over a node that the caller has entered, and follows right links up to a key. */
  final boolean pass(Node<T> entered, Key end) {
    Node<T> node = entered;
    boolean thinned = false;
    try {
      while (true) {
        thinned |= node instanceof Branch<T> branch ? passChildren(branch) : scan((Leaf<T>) node);
        if (!reached.isBefore(end) || endsAt(reached)) {
          return thinned;
        }
        node = node.stepRight();
      }
    } finally {
      node.leave();
    }
  }

  private boolean scan(Leaf<T> leaf) {
    leaf.modifyLock.lock();
    try {
      if (!reached.isBefore(leaf.end())) {
        return false;
      }
      Key from = reached;
      reached = leaf.end();
      return visit(leaf, from);
    } finally {
      leaf.modifyLock.unlock();
    }
  }

  @SuppressWarnings("ReferenceEquality") // Every change of the children makes a new instance.
  private boolean passChildren(Branch<T> branch) {
    boolean thinned = false;
    Children<T> children = branch.children();
    int index = children.indexOf(reached);
    while (index < children.size() && !endsAt(reached)) {
      Node<T> child = children.get(index);
      boolean wanted = wants(child);
      if (!wanted && branch.children() == children) {
        reached = children.end(index++);
        continue;
      }
      if (wanted && child.enter()) {
        thinned |= pass(child, children.end(index));
      }
      children = branch.children();
      index = children.indexOf(reached);
    }
    if (thinned) {
      branch.rebalance();
    }
    return thinned;
  }

  /** Offers the intervals that cover a value, and removes those that are taken. */
  static final class LookUp<T> extends Sweep<T> {
    private final long value;
    private final Predicate<? super Interval<T>> taker;
    private int taken;

    LookUp(long value, Predicate<? super Interval<T>> taker) {
      this.value = value;
      this.taker = taker;
    }

    int taken() {
      return taken;
    }

    @Override
    boolean wants(Node<T> node) {
      return node.highestUpper >= value;
    }

    @Override
    boolean endsAt(Key key) {
      return key.lower() > value;
    }

    @Override
    boolean visit(Leaf<T> leaf, Key from) {
      int count = leaf.take(value, from, taker);
      if (count > 0) {
        taken += count;
        leaf.tighten();
      }
      return count > 0;
    }
  }

  /** Packs every leaf and rebalances every branch. */
  static final class Compaction<T> extends Sweep<T> {
    @Override
    boolean wants(Node<T> node) {
      return true;
    }

    @Override
    boolean endsAt(Key key) {
      return false;
    }

    @Override
    boolean visit(Leaf<T> leaf, Key from) {
      leaf.pack();
      return true;
    }
  }
}
