package dev.superstep.node.qtree;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.function.Predicate;

/**
 * A concurrent set of intervals that finds those which cover a value.
 *
 * <p>Each operation is atomic for each interval. A look-up is not a snapshot: it offers, once,
 * every covering interval that is in the tree from its start to its end, and may offer those that
 * come or go meanwhile.
 */
public final class QTree<T> {
  private static final int DEFAULT_CAPACITY = 32;

  private final int capacity;
  private final Executor background;
  private final AtomicLong size = new AtomicLong();
  private final AtomicInteger marked = new AtomicInteger();
  private final AtomicBoolean compacting = new AtomicBoolean();

  /** Replaced only under its own exclusive merge lock, when no operation is in the tree. */
  private volatile Branch<T> root;

  /** Makes an empty tree that compacts itself on the executor. */
  public QTree(Executor background) {
    this(DEFAULT_CAPACITY, background);
  }

  QTree(int capacity, Executor background) {
    this.capacity = capacity;
    this.background = background;
    this.root = new Branch<>(capacity, List.of(new Leaf<>(capacity, Key.LAST, marked)));
  }

  /** Returns false if this very interval was present. */
  public boolean add(Interval<T> interval) {
    // Counted first, so that a racing removal can never make a tree with intervals seem empty.
    size.incrementAndGet();
    boolean added;
    try (Descent<T> descent = new Descent<>(enterRoot(), interval)) {
      added = descent.add();
    }
    if (!added) {
      size.decrementAndGet();
    }
    if (root.needsSplit()) {
      changeHeight();
    }
    return added;
  }

  /** Returns false if the interval was absent. */
  public boolean remove(Interval<T> interval) {
    boolean removed;
    try (Descent<T> descent = new Descent<>(enterRoot(), interval)) {
      removed = descent.remove();
    }
    if (removed) {
      shrunkBy(1);
    }
    return removed;
  }

  /**
   * Offers each interval that covers the value, and removes those that the taker accepts.
   *
   * @param taker runs under a leaf's lock, and must not call the tree
   * @return how many were removed
   */
  public int takeCovering(long value, Predicate<? super Interval<T>> taker) {
    Sweep.LookUp<T> lookUp = new Sweep.LookUp<>(value, taker);
    lookUp.pass(enterRoot(), Key.LAST);
    if (lookUp.taken() > 0) {
      shrunkBy(lookUp.taken());
    }
    return lookUp.taken();
  }

  /** Exact when no operation is running. */
  public long size() {
    return size.get();
  }

  public boolean isEmpty() {
    return size.get() == 0;
  }

  Branch<T> root() {
    return root;
  }

  int markedSlots() {
    return marked.get();
  }

  void compact() {
    new Sweep.Compaction<T>().pass(enterRoot(), Key.LAST);
    changeHeight();
  }

  private void shrunkBy(int removed) {
    size.addAndGet(-removed);
    int slots = marked.get();
    if (slots > capacity && slots > size() / 2 && compacting.compareAndSet(false, true)) {
      try {
        background.execute(this::compactInBackground);
      } catch (RejectedExecutionException shuttingDown) {
        compacting.set(false);
      }
    }
  }

  private void compactInBackground() {
    try {
      compact();
    } finally {
      compacting.set(false);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Nodes are told apart by identity.
  private Branch<T> enterRoot() {
    while (true) {
      Branch<T> candidate = root;
      if (candidate.enter()) {
        if (candidate == root) {
          return candidate;
        }
        candidate.leave();
      }
    }
  }

  /**
   * Adds a level above a full root, or removes those with one child. A root that is a little too
   * full does no harm, so only a far too full one is worth making everybody wait.
   */
  @SuppressWarnings("ReferenceEquality") // Nodes are told apart by identity.
  private void changeHeight() {
    Branch<T> old = root;
    Lock alone = old.mergeLock.asWriteLock();
    if (old.size() > 2 * capacity) {
      alone.lock();
    } else if (!alone.tryLock()) {
      return;
    }
    try {
      if (old != root) {
        return;
      }
      Branch<T> top = old;
      if (old.needsSplit()) {
        top = new Branch<>(capacity, List.of(old));
        top.splitChild(Key.FIRST);
      }
      while (top.size() == 1 && top.children().get(0) instanceof Branch<T> only) {
        top = only;
      }
      root = top;
    } finally {
      alone.unlock();
    }
  }
}
