package dev.superstep.node.qtree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Intervals in slots, in no order, so that an insert can reuse any slot that a removal has marked.
 * Every method but {@link #end} and {@link #size} needs the modify lock.
 */
final class Leaf<T> extends Node<T> {
  /** Null below {@link #used} is the mark of a lazy deletion. */
  private final @Nullable Interval<T>[] slots;

  /** Each slot's lower and upper bound, side by side, so that a scan follows no pointers. */
  private final long[] bounds;

  /** The whole tree's count of marked slots. */
  private final AtomicInteger marked;

  private int used;
  private volatile int size;
  private volatile Key end;

  @SuppressWarnings("unchecked") // The array never leaves this class.
  Leaf(int capacity, Key end, AtomicInteger marked) {
    this.slots = (Interval<T>[]) new Interval<?>[capacity];
    this.bounds = new long[2 * capacity];
    this.marked = marked;
    this.end = end;
  }

  @Override
  Key end() {
    return end;
  }

  @Override
  int size() {
    return size;
  }

  @Override
  boolean needsSplit() {
    return size == slots.length;
  }

  boolean contains(Interval<T> interval) {
    return slotOf(interval) >= 0;
  }

  /** There must be room. */
  void add(Interval<T> interval) {
    int slot;
    if (size < used) {
      slot = slotOf(null);
      marked.decrementAndGet();
    } else {
      slot = used++;
    }
    slots[slot] = interval;
    bounds[2 * slot] = interval.lower();
    bounds[2 * slot + 1] = interval.upper();
    resize(1);
    if (interval.upper() > highestUpper) {
      highestUpper = interval.upper();
    }
  }

  boolean remove(Interval<T> interval) {
    int slot = slotOf(interval);
    if (slot >= 0) {
      mark(slot);
    }
    return slot >= 0;
  }

  /** Offers the intervals from a key on that cover the value, and returns how many were taken. */
  int take(long value, Key from, Predicate<? super Interval<T>> taker) {
    int taken = 0;
    for (int slot = 0; slot < used; slot++) {
      if (bounds[2 * slot] <= value && value <= bounds[2 * slot + 1]) {
        Interval<T> interval = slots[slot];
        if (interval != null
            && (bounds[2 * slot] > from.lower() || !interval.key().isBefore(from))
            && taker.test(interval)) {
          mark(slot);
          taken++;
        }
      }
    }
    return taken;
  }

  /** Closes the gaps that removals have left. */
  void pack() {
    if (size < used) {
      refill(intervals());
    }
    tighten();
  }

  @Override
  Node<T> split() {
    List<Interval<T>> all = intervals();
    all.sort(Comparator.comparing(Interval::key));
    int half = all.size() / 2;
    Leaf<T> sibling = new Leaf<>(slots.length, end, marked);
    sibling.refill(all.subList(half, all.size()));
    sibling.right = right;
    refill(all.subList(0, half));
    right = sibling;
    end = all.get(half).key();
    return sibling;
  }

  @Override
  void append(Node<T> sibling) {
    Leaf<T> other = (Leaf<T>) sibling;
    other.intervals().forEach(this::add);
    other.refill(List.of());
    end = other.end;
  }

  @Override
  void tighten() {
    long highest = Long.MIN_VALUE;
    for (int slot = 0; slot < used; slot++) {
      if (slots[slot] != null) {
        highest = Math.max(highest, bounds[2 * slot + 1]);
      }
    }
    highestUpper = highest;
  }

  private void mark(int slot) {
    slots[slot] = null;
    resize(-1);
    marked.incrementAndGet();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // One writer at a time; volatile is for readers.
  private void resize(int change) {
    size += change;
  }

  @SuppressWarnings("ReferenceEquality") // Intervals are told apart by identity.
  private int slotOf(@Nullable Interval<T> interval) {
    for (int slot = 0; slot < used; slot++) {
      if (slots[slot] == interval) {
        return slot;
      }
    }
    return -1;
  }

  private List<Interval<T>> intervals() {
    List<Interval<T>> live = new ArrayList<>(size);
    for (int slot = 0; slot < used; slot++) {
      Interval<T> interval = slots[slot];
      if (interval != null) {
        live.add(interval);
      }
    }
    return live;
  }

  private void refill(List<Interval<T>> intervals) {
    marked.addAndGet(size - used);
    Arrays.fill(slots, null);
    used = 0;
    size = 0;
    intervals.forEach(this::add);
  }
}
