package dev.superstep.node.qtree;

import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/** A leaf or a branch: the keys from its left neighbour's {@link #end} up to its own. */
abstract sealed class Node<T> permits Leaf, Branch {
  /*
   * Keys move in two ways. A split moves them to a new right sibling, and a thread that arrives
   * late follows the right link, as in a B-link tree. A merge moves them to the left, where no link
   * leads. So whoever passes a node holds its merge lock shared, and a merge needs both its nodes'
   * merge locks exclusively: nobody is ever inside a node that is merged away. A thread that gets
   * there afterwards is turned back by enter(), and rereads the node it came from.
   *
   * The modify lock guards a node's contents. It is a lock apart, so that changing a node never
   * means upgrading the merge lock. There is no deadlock, because modify locks are taken from parent
   * to child only, and a merge merely tries its merge locks and otherwise leaves the pair alone.
   *
   * highestUpper may be too high, which costs time, but never too low for an interval whose add has
   * returned. An add raises it from the leaf upwards; it is lowered only under the modify lock, to
   * the highest among the children. The lowering thus either sees the raised child or comes before
   * the raise.
   */

  /** Not a ReentrantReadWriteLock, whose every reader but the first makes a thread-local entry. */
  final StampedLock mergeLock = new StampedLock();

  final ReentrantLock modifyLock = new ReentrantLock();

  volatile long highestUpper = Long.MIN_VALUE;

  /** A split sets it before it lowers the end, so whoever sees the new end finds the sibling. */
  volatile @Nullable Node<T> right;

  /** Guarded by the merge lock. */
  private boolean mergedAway;

  /** The first key that belongs further right. */
  abstract Key end();

  /** The number of intervals or children. */
  abstract int size();

  abstract boolean needsSplit();

  /** Moves the upper half to a new right sibling and returns it. Needs the modify lock. */
  abstract Node<T> split();

  /** Appends the right sibling's contents. Needs both merge locks exclusively. */
  abstract void append(Node<T> sibling);

  /** Lowers {@link #highestUpper} to what the contents need. Needs the modify lock. */
  abstract void tighten();

  /** Takes the merge lock shared, unless this node has left the tree. */
  final boolean enter() {
    mergeLock.readLock();
    if (mergedAway) {
      leave();
      return false;
    }
    return true;
  }

  final void leave() {
    mergeLock.tryUnlockRead();
  }

  /** Enters the right sibling and only then leaves this node. */
  final Node<T> stepRight() {
    while (true) {
      Node<T> sibling = Objects.requireNonNull(right);
      if (sibling.enter()) {
        leave();
        return sibling;
      }
    }
  }

  /** Takes over the right sibling. Needs both merge locks exclusively. */
  final void absorb(Node<T> sibling) {
    highestUpper = Math.max(highestUpper, sibling.highestUpper);
    append(sibling);
    right = sibling.right;
    sibling.mergedAway = true;
  }
}
