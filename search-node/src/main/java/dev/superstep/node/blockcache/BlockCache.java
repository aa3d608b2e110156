package dev.superstep.node.blockcache;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static dev.superstep.node.blockcache.BlockTable.ABSENT;
import static dev.superstep.node.blockcache.TournamentQueue.NONE;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Decoded posting blocks in a fixed off-heap region, shared by all of a node's threads. */
public final class BlockCache implements AutoCloseable {
  /*
   * A slot's memory, owner and block number change only while a writer has claimed it, and so does
   * any table entry that comes to point at it. A reader finds the slot in the table, pins it, and
   * looks at the table again: if the entry still stands, the slot holds that block and will until
   * it is unpinned.
   */

  /** The most ints in a block. */
  public static final int BLOCK_INTS = 256;

  private static final long MAX_BYTES = 1L << 38;
  private static final double STATIC_SHARE = 0.8;

  /** The tables may take this fraction of the region's size on the heap, or the minimum. */
  private static final int HEAP_DIVISOR = 8;

  private static final long MIN_HEAP_BYTES = 256 << 10;

  /** What finding a block and starting to decode it costs, counted in decoded ints. */
  private static final int COST_OF_A_BLOCK = 64;

  private final int slots;
  private final Policy policy;
  private final Region region;
  private final Directory directory;
  private final @Nullable BlockTable[] owners;
  private final int[] blocks;

  /** The static part, in order of frequency. It has no slots unless the policy has one. */
  private final Partition frequent;

  private final Partition recent;
  private final @Nullable FrequencySketch sketch;

  /** The count of accesses; under Landlord, the rent charged so far. */
  private final AtomicLong clock = new AtomicLong();

  private final LongAdder used = new LongAdder();
  private final Counter hits;
  private final Counter misses;
  private final Counter evictions;

  /** A cache of at most {@code bytes}, which takes memory only as it fills; 0 caches nothing. */
  public BlockCache(long bytes, Policy policy, MetricRegistry metrics) {
    checkArgument(bytes >= 0 && bytes <= MAX_BYTES, "a block cache holds 0 to 256 GB");
    this.slots = (int) (bytes / Region.SLOT_BYTES);
    this.policy = policy;
    int staticSlots = policy == Policy.STATIC_DYNAMIC ? (int) (slots * STATIC_SHARE) : 0;
    frequent = Partition.of(0, staticSlots);
    recent = Partition.of(staticSlots, slots - staticSlots);
    sketch = staticSlots == 0 ? null : new FrequencySketch(slots);
    region = new Region(slots);
    directory = new Directory(Math.max(MIN_HEAP_BYTES, bytes / HEAP_DIVISOR));
    owners = new BlockTable[slots];
    blocks = new int[slots];
    hits = metrics.counter("block_cache.hits");
    misses = metrics.counter("block_cache.misses");
    evictions = metrics.counter("block_cache.evictions");
    metrics.gauge("block_cache.capacity_bytes", () -> () -> (long) slots * Region.SLOT_BYTES);
    metrics.gauge("block_cache.used_bytes", () -> this::usedBytes);
    metrics.gauge("block_cache.heap_bytes", () -> directory::heapBytes);
  }

  /**
   * Opens a list for one query, which counts as one access to it.
   *
   * @param listKey the segment's number in the upper half and the term's in the lower; it must
   *     never name other postings
   */
  public CachedList list(long listKey, int blockCount) {
    if (slots == 0) {
      return new CachedList(listKey, blockCount, 0, 0);
    }
    long now =
        policy == Policy.LANDLORD
            ? clock.accumulateAndGet(recent.queue().floor(), Math::max)
            : clock.incrementAndGet();
    return new CachedList(
        listKey, blockCount, now, sketch == null ? 0 : sketch.record(listKey, now));
  }

  /** Frees the blocks of a segment that is gone. One still being read is left to age out. */
  public void dropSegment(int segment) {
    for (BlockTable table : directory.tables()) {
      if ((int) (table.listKey() >>> Integer.SIZE) == segment) {
        for (int block = 0; block < table.blockCount(); block++) {
          drop(table, table.slot(block));
        }
      }
    }
  }

  /** The part of the region that holds blocks. */
  public long usedBytes() {
    return used.sum() * Region.SLOT_BYTES;
  }

  /** Frees the region. No list may be read afterwards. */
  @Override
  public void close() {
    region.close();
  }

  /** Throws unless the cache is at rest and its tables and slots agree. */
  void checkInvariants() {
    frequent.queue().checkInvariants();
    recent.queue().checkInvariants();
    long heapBytes = 0;
    for (BlockTable table : directory.tables()) {
      heapBytes += BlockTable.heapBytes(table.blockCount());
      for (int block = 0; block < table.blockCount(); block++) {
        int slot = table.slot(block);
        checkState(slot == ABSENT || (table.equals(owners[slot]) && blocks[slot] == block));
      }
    }
    checkState(heapBytes == directory.heapBytes(), "the directory miscounts its heap");
  }

  private Partition partitionOf(int slot) {
    return slot < recent.first() ? frequent : recent;
  }

  private void drop(BlockTable table, int slot) {
    if (slot == ABSENT || !partitionOf(slot).tryClaim(slot)) {
      return;
    }
    if (table.equals(owners[slot])) {
      vacate(slot);
      partitionOf(slot).releaseEmpty(slot);
    } else {
      partitionOf(slot).release(slot);
    }
  }

  /** Takes a slot from whatever block has it, or returns NONE. */
  private int evict(Partition partition, long priority) {
    int slot = partition.claim(priority);
    if (slot != NONE && owners[slot] != null) {
      vacate(slot);
      evictions.inc();
    }
    return slot;
  }

  private void vacate(int slot) {
    BlockTable table = Objects.requireNonNull(owners[slot]);
    table.move(blocks[slot], slot, ABSENT);
    owners[slot] = null;
    directory.release(table);
    used.decrement();
  }

  /** Hands a claimed, filled slot to a retained table, in place of the slot {@code previous}. */
  private boolean publish(int slot, BlockTable table, int block, int previous) {
    if (!table.move(block, previous, slot)) {
      directory.release(table);
      partitionOf(slot).releaseEmpty(slot);
      return false;
    }
    owners[slot] = table;
    blocks[slot] = block;
    used.increment();
    partitionOf(slot).release(slot);
    return true;
  }

  /** One query's view of one list. The query's threads may share it. */
  public final class CachedList {
    private final long listKey;
    private final int blockCount;
    private final long now;
    private final long frequency;

    /** Unguarded: a thread that sees an older table merely misses. */
    private @Nullable BlockTable table;

    private CachedList(long listKey, int blockCount, long now, long frequency) {
      this.listKey = listKey;
      this.blockCount = blockCount;
      this.now = now;
      this.frequency = frequency;
      this.table = directory.find(listKey);
    }

    /** Copies a block's first {@code length} ints; false, copying nothing, if it is not cached. */
    public boolean read(int block, int[] into, int offset, int length) {
      Objects.checkIndex(length, BLOCK_INTS + 1);
      BlockTable table = this.table;
      int slot = table == null ? ABSENT : table.slot(block);
      Partition partition = partitionOf(slot);
      if (table == null || slot == ABSENT || !partition.pin(slot)) {
        misses.inc();
        return false;
      }
      boolean promoted;
      try {
        if (table.slot(block) != slot) {
          misses.inc();
          return false;
        }
        region.read(slot, into, offset, length);
        boolean isStatic = slot < recent.first();
        partition.raise(slot, isStatic ? frequency : recency(length));
        promoted = !isStatic && promote(table, block, slot);
      } finally {
        partition.unpin(slot);
      }
      if (promoted) {
        drop(table, slot);
      }
      hits.inc();
      return true;
    }

    /** Offers a block that was just decoded. The cache keeps it if it outranks another. */
    public void write(int block, int[] from, int offset, int length) {
      Objects.checkIndex(block, blockCount);
      Objects.checkIndex(length, BLOCK_INTS + 1);
      Objects.checkFromIndexSize(offset, length, from.length);
      if (!directory.fits(blockCount)) {
        return;
      }
      int slot = evict(frequent, frequency);
      if (slot == NONE) {
        slot = evict(recent, recency(length));
      }
      if (slot == NONE) {
        return;
      }
      BlockTable table = this.table;
      if (table == null || !table.retain()) {
        table = directory.retain(listKey, blockCount);
        this.table = table;
      }
      if (table == null) {
        // The slot stays empty at its new priority, so further writes go on evicting other blocks
        // until some table leaves with its last one.
        partitionOf(slot).release(slot);
        return;
      }
      region.write(slot, from, offset, length);
      publish(slot, table, block, ABSENT);
    }

    private long recency(int length) {
      return policy == Policy.LANDLORD ? now + COST_OF_A_BLOCK + length : now;
    }

    /** Copies a pinned block into the static part, if its list has become frequent enough. */
    private boolean promote(BlockTable table, int block, int from) {
      int to = evict(frequent, frequency);
      if (to == NONE) {
        return false;
      }
      checkState(table.retain(), "a pinned slot holds its table");
      region.copy(from, to);
      return publish(to, table, block, from);
    }
  }
}
