package dev.superstep.node.qtree;

import java.util.concurrent.atomic.AtomicLong;

/** A closed range with something attached. Two instances are distinct even if their ends agree. */
public final class Interval<T> {
  private static final AtomicLong SERIALS = new AtomicLong();

  private final Key key;
  private final long upper;
  private final T owner;

  /** A point is an interval with equal ends; one whose ends are crossed covers nothing. */
  public Interval(long lower, long upper, T owner) {
    this.key = new Key(lower, SERIALS.getAndIncrement());
    this.upper = upper;
    this.owner = owner;
  }

  public long lower() {
    return key.lower();
  }

  public long upper() {
    return upper;
  }

  public T owner() {
    return owner;
  }

  public boolean covers(long value) {
    return key.lower() <= value && value <= upper;
  }

  Key key() {
    return key;
  }
}
