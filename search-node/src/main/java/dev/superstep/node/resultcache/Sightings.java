package dev.superstep.node.resultcache;

/**
 * Remembers how often recent queries have missed. Each has one cell, which a newer query may take
 * over, and threads may race: an error here costs only a miss or some depth.
 */
final class Sightings {
  static final int MOST = 127;

  private static final int CELL_BITS = 17;
  private static final int INVALIDATED = 128;
  private static final int TAG = ~(INVALIDATED | MOST);

  private final int[] cells = new int[1 << CELL_BITS];

  /** Counts a miss, and returns how many there have been. */
  int count(EntryKey key) {
    int count = Math.min(MOST, (read(key) & MOST) + 1);
    write(key, count);
    return count;
  }

  /** Notes that a write dropped the query's entry, until its next miss. */
  void invalidated(EntryKey key) {
    write(key, read(key) | INVALIDATED | 1);
  }

  boolean wasInvalidated(EntryKey key) {
    return (read(key) & INVALIDATED) != 0;
  }

  private int read(EntryKey key) {
    int cell = cells[cellOf(key)];
    return (cell & TAG) == key.hash() << 8 ? cell & ~TAG : 0;
  }

  private void write(EntryKey key, int state) {
    cells[cellOf(key)] = (key.hash() << 8) | state;
  }

  private static int cellOf(EntryKey key) {
    return (key.hash() * 0x9E3779B9) >>> (32 - CELL_BITS);
  }
}
