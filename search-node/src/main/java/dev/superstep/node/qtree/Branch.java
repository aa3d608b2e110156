package dev.superstep.node.qtree;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** An inner node. Its children are split and merged under its modify lock. */
final class Branch<T> extends Node<T> {
  private final int capacity;

  /** Set while one thread rebalances the children, so that others need not wait to do the same. */
  private final AtomicBoolean formatBit = new AtomicBoolean();

  private volatile Children<T> children;

  Branch(int capacity, List<Node<T>> nodes) {
    this.capacity = capacity;
    this.children = new Children<>(nodes);
    tighten();
  }

  Children<T> children() {
    return children;
  }

  @Override
  Key end() {
    Children<T> current = children;
    return current.end(current.size() - 1);
  }

  @Override
  int size() {
    return children.size();
  }

  @Override
  boolean needsSplit() {
    return size() > capacity;
  }

  /** Splits the child that the key belongs to, if it is still full. Needs the modify lock. */
  void splitChild(Key key) {
    int index = children.indexOf(key);
    Node<T> child = children.get(index);
    child.modifyLock.lock();
    try {
      if (child.needsSplit()) {
        List<Node<T>> nodes = children.copy();
        nodes.add(index + 1, child.split());
        children = new Children<>(nodes);
        // Only now: a sweep trusts a child's bound for as long as it finds the children unchanged.
        child.tighten();
      }
    } finally {
      child.modifyLock.unlock();
    }
  }

  /** Merges sparse neighbours among the children, unless another thread is at it already. */
  void rebalance() {
    if (!formatBit.compareAndSet(false, true)) {
      return;
    }
    modifyLock.lock();
    try {
      for (int index = 0; index + 1 < children.size(); ) {
        if (!tryMerge(index)) {
          index++;
        }
      }
      tighten();
    } finally {
      modifyLock.unlock();
      formatBit.set(false);
    }
  }

  private boolean tryMerge(int index) {
    Node<T> left = children.get(index);
    Node<T> sibling = children.get(index + 1);
    if (!fitTogether(left, sibling) || !left.mergeLock.asWriteLock().tryLock()) {
      return false;
    }
    try {
      if (!sibling.mergeLock.asWriteLock().tryLock()) {
        return false;
      }
      try {
        if (!fitTogether(left, sibling)) {
          return false;
        }
        left.absorb(sibling);
        List<Node<T>> nodes = children.copy();
        nodes.remove(index + 1);
        children = new Children<>(nodes);
        return true;
      } finally {
        sibling.mergeLock.asWriteLock().unlock();
      }
    } finally {
      left.mergeLock.asWriteLock().unlock();
    }
  }

  /** Leaves room to spare, so that the next insert does not split the pair again. */
  private boolean fitTogether(Node<T> left, Node<T> sibling) {
    return left.size() + sibling.size() <= capacity * 3 / 4;
  }

  @Override
  Node<T> split() {
    List<Node<T>> nodes = children.copy();
    int half = nodes.size() / 2;
    Branch<T> sibling = new Branch<>(capacity, nodes.subList(half, nodes.size()));
    sibling.right = right;
    Children<T> kept = new Children<>(nodes.subList(0, half));
    right = sibling;
    children = kept;
    return sibling;
  }

  @Override
  void append(Node<T> sibling) {
    List<Node<T>> nodes = children.copy();
    nodes.addAll(((Branch<T>) sibling).children.copy());
    children = new Children<>(nodes);
  }

  @Override
  void tighten() {
    Children<T> current = children;
    long highest = Long.MIN_VALUE;
    for (int i = 0; i < current.size(); i++) {
      highest = Math.max(highest, current.get(i).highestUpper);
    }
    highestUpper = highest;
  }
}
