package dev.superstep.benchmarks.intervals;

import static java.util.Objects.requireNonNull;

import dev.superstep.node.qtree.Interval;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** The textbook structure: an AVL tree with the highest upper bound in each node, and one lock. */
final class LockedIntervalTree implements IntervalSet {
  private static final class Node {
    final long lower;
    final long upper;
    final int owner;
    long highest;
    int height = 1;
    @Nullable Node left;
    @Nullable Node right;

    Node(Interval<Integer> interval) {
      lower = interval.lower();
      upper = interval.upper();
      owner = interval.owner();
      highest = upper;
    }

    int compareTo(long otherLower, int otherOwner) {
      return lower != otherLower
          ? Long.compare(lower, otherLower)
          : Integer.compare(owner, otherOwner);
    }
  }

  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private @Nullable Node root;

  @Override
  public void add(Interval<Integer> interval) {
    Node node = new Node(interval);
    lock.writeLock().lock();
    try {
      root = with(root, node);
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public void remove(Interval<Integer> interval) {
    lock.writeLock().lock();
    try {
      root = without(root, interval.lower(), interval.owner());
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public long covering(long value) {
    lock.readLock().lock();
    try {
      return sum(root, value);
    } finally {
      lock.readLock().unlock();
    }
  }

  private static long sum(@Nullable Node node, long value) {
    if (node == null || node.highest < value) {
      return 0;
    }
    long sum = sum(node.left, value);
    if (node.lower <= value) {
      sum += (node.upper >= value ? node.owner : 0) + sum(node.right, value);
    }
    return sum;
  }

  private static Node with(@Nullable Node tree, Node node) {
    if (tree == null) {
      return node;
    }
    if (tree.compareTo(node.lower, node.owner) > 0) {
      tree.left = with(tree.left, node);
    } else {
      tree.right = with(tree.right, node);
    }
    return balanced(tree);
  }

  private static @Nullable Node without(@Nullable Node tree, long lower, int owner) {
    if (tree == null) {
      return null;
    }
    int order = tree.compareTo(lower, owner);
    if (order > 0) {
      tree.left = without(tree.left, lower, owner);
    } else if (order < 0) {
      tree.right = without(tree.right, lower, owner);
    } else if (tree.right == null) {
      return tree.left;
    } else {
      Node next = tree.right;
      while (next.left != null) {
        next = next.left;
      }
      next.right = without(tree.right, next.lower, next.owner);
      next.left = tree.left;
      return balanced(next);
    }
    return balanced(tree);
  }

  private static Node balanced(Node node) {
    int lean = height(node.left) - height(node.right);
    if (lean > 1) {
      Node left = requireNonNull(node.left);
      node.left = height(left.left) < height(left.right) ? rotatedLeft(left) : left;
      return rotatedRight(node);
    }
    if (lean < -1) {
      Node right = requireNonNull(node.right);
      node.right = height(right.right) < height(right.left) ? rotatedRight(right) : right;
      return rotatedLeft(node);
    }
    return updated(node);
  }

  private static Node rotatedLeft(Node node) {
    Node top = requireNonNull(node.right);
    node.right = top.left;
    top.left = updated(node);
    return updated(top);
  }

  private static Node rotatedRight(Node node) {
    Node top = requireNonNull(node.left);
    node.left = top.right;
    top.right = updated(node);
    return updated(top);
  }

  private static Node updated(Node node) {
    node.height = 1 + Math.max(height(node.left), height(node.right));
    node.highest = Math.max(node.upper, Math.max(highest(node.left), highest(node.right)));
    return node;
  }

  private static int height(@Nullable Node node) {
    return node == null ? 0 : node.height;
  }

  private static long highest(@Nullable Node node) {
    return node == null ? Long.MIN_VALUE : node.highest;
  }
}
