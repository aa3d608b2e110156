package dev.superstep.node.qtree;

import java.util.ArrayList;
import java.util.List;

/** The way from the root to one interval's leaf, with every node on it entered until it closes. */
final class Descent<T> implements AutoCloseable {
  private final List<Node<T>> nodes = new ArrayList<>();
  private final Interval<T> interval;
  private final Key key;

  /** Takes over the root, which the caller has entered. */
  Descent(Branch<T> root, Interval<T> interval) {
    this.interval = interval;
    this.key = interval.key();
    Node<T> node = root;
    while (node instanceof Branch<T> branch) {
      Children<T> children = branch.children();
      int index = children.indexOf(key);
      if (index == children.size()) {
        node = branch.stepRight();
      } else if (children.get(index).enter()) {
        nodes.add(branch);
        node = children.get(index);
      }
    }
    nodes.add(node);
  }

  boolean add() {
    while (true) {
      Leaf<T> leaf = (Leaf<T>) lock(nodes.size() - 1);
      boolean present;
      boolean full;
      try {
        present = leaf.contains(interval);
        full = !present && leaf.needsSplit();
        if (!present && !full) {
          leaf.add(interval);
        }
      } finally {
        leaf.modifyLock.unlock();
      }
      if (!full) {
        // Also when it was present: the thread that added it may not have got this far yet.
        raiseBranches();
        return !present;
      }
      splitUpwards();
    }
  }

  boolean remove() {
    Leaf<T> leaf = (Leaf<T>) lock(nodes.size() - 1);
    try {
      return leaf.remove(interval);
    } finally {
      leaf.modifyLock.unlock();
    }
  }

  private void splitUpwards() {
    for (int level = nodes.size() - 2; level >= 0; level--) {
      Branch<T> parent = (Branch<T>) lock(level);
      try {
        parent.splitChild(key);
      } finally {
        parent.modifyLock.unlock();
      }
      if (!parent.needsSplit()) {
        return;
      }
    }
  }

  private void raiseBranches() {
    for (int level = nodes.size() - 2; level >= 0; level--) {
      Node<T> node = nodes.get(level);
      // Whoever locks the node after this test sees the raised child, and cannot go below it.
      boolean highEnough =
          !node.modifyLock.isLocked()
              && key.isBefore(node.end())
              && node.highestUpper >= interval.upper();
      if (!highEnough) {
        node = lock(level);
        node.highestUpper = Math.max(node.highestUpper, interval.upper());
        node.modifyLock.unlock();
      }
    }
  }

  /** Takes the modify lock of the node on a level that the key belongs to by now. */
  private Node<T> lock(int level) {
    Node<T> node = nodes.get(level);
    node.modifyLock.lock();
    while (!key.isBefore(node.end())) {
      node.modifyLock.unlock();
      node = node.stepRight();
      nodes.set(level, node);
      node.modifyLock.lock();
    }
    return node;
  }

  @Override
  public void close() {
    for (int level = nodes.size() - 1; level >= 0; level--) {
      nodes.get(level).leave();
    }
  }
}
