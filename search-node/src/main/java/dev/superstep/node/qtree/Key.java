package dev.superstep.node.qtree;

/** An interval's place in the tree. The serial number tells equal lower bounds apart. */
record Key(long lower, long serial) implements Comparable<Key> {
  static final Key FIRST = new Key(Long.MIN_VALUE, Long.MIN_VALUE);
  static final Key LAST = new Key(Long.MAX_VALUE, Long.MAX_VALUE);

  boolean isBefore(Key other) {
    return compareTo(other) < 0;
  }

  @Override
  public int compareTo(Key other) {
    return lower != other.lower
        ? Long.compare(lower, other.lower)
        : Long.compare(serial, other.serial);
  }
}
