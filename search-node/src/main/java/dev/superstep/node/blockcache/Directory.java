package dev.superstep.node.blockcache;

import java.util.Collection;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The tables of the lists that have a block in the cache, within a bound on their heap. */
final class Directory {
  /** Long's own hash folds the segment onto the term, and both are small numbers. */
  private static final long SPREAD = 0x9E3779B97F4A7C15L;

  private final ConcurrentMap<Long, BlockTable> tables = new ConcurrentHashMap<>();
  private final AtomicLong heapBytes = new AtomicLong();
  private final long maxHeapBytes;

  Directory(long maxHeapBytes) {
    this.maxHeapBytes = maxHeapBytes;
  }

  @Nullable BlockTable find(long listKey) {
    return tables.get(listKey * SPREAD);
  }

  /** The list's table with one more holder, or null if there is no room for another table. */
  @Nullable BlockTable retain(long listKey, int blockCount) {
    return tables.compute(
        listKey * SPREAD,
        (_, table) -> table != null && table.retain() ? table : create(listKey, blockCount));
  }

  /** Removes a holder from the table, and the table with its last. */
  void release(BlockTable table) {
    if (table.release()) {
      tables.remove(table.listKey() * SPREAD, table);
      heapBytes.addAndGet(-BlockTable.heapBytes(table.blockCount()));
    }
  }

  /** Whether a list of this length could ever have a table. */
  boolean fits(int blockCount) {
    return BlockTable.heapBytes(blockCount) <= maxHeapBytes;
  }

  Collection<BlockTable> tables() {
    return tables.values();
  }

  long heapBytes() {
    return heapBytes.get();
  }

  private @Nullable BlockTable create(long listKey, int blockCount) {
    long bytes = BlockTable.heapBytes(blockCount);
    if (heapBytes.addAndGet(bytes) > maxHeapBytes) {
      heapBytes.addAndGet(-bytes);
      return null;
    }
    return new BlockTable(listKey, blockCount);
  }
}
