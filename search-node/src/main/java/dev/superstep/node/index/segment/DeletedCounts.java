package dev.superstep.node.index.segment;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.superstep.common.memory.MemoryBudget;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * For each term of a segment, how many of its documents are deleted. The table is made at the first
 * delete: on the heap while the budget has room, and otherwise in a mapped file that has no name.
 * If that cannot be written, it goes on the heap after all. It is never saved. Threads may count
 * different terms side by side.
 */
final class DeletedCounts implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(DeletedCounts.class);
  private static final int ZEROS_BYTES = 64 << 10;

  private final Path scratch;
  private final MemoryBudget.Claim heap;
  private int termCount;
  private volatile @Nullable IntBuffer counts;
  private @Nullable Arena mapping;

  DeletedCounts(Path segment, MemoryBudget budget) {
    scratch = segment.resolveSibling(segment.getFileName() + ".deleted");
    heap = budget.claim();
  }

  /** Makes room for a field's terms while the segment opens, and returns the place of the first. */
  int reserve(int terms) {
    termCount += terms;
    return termCount - terms;
  }

  int get(int place) {
    IntBuffer table = counts;
    return table == null ? 0 : table.get(place);
  }

  void increment(int place) {
    IntBuffer table = counts;
    if (table == null) {
      table = make();
    }
    table.put(place, table.get(place) + 1);
  }

  private synchronized IntBuffer make() {
    IntBuffer table = counts;
    if (table == null) {
      long bytes = (long) termCount * Integer.BYTES;
      table = heap.tryAdd(bytes) ? IntBuffer.allocate(termCount) : map(bytes);
      counts = table;
    }
    return table;
  }

  @SuppressWarnings("MustBeClosedChecker") // This owns the arena, and closes it.
  private IntBuffer map(long bytes) {
    try (FileChannel file = FileChannel.open(scratch, CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE)) {
      // Written out, so that a full disk is an exception here and not a fault at some later store.
      ByteBuffer zeros = ByteBuffer.allocate(ZEROS_BYTES);
      for (long left = bytes; left > 0; ) {
        left -= file.write(zeros.clear().limit((int) Math.min(left, ZEROS_BYTES)));
      }
      mapping = Arena.ofShared();
      return file.map(FileChannel.MapMode.READ_WRITE, 0, bytes, mapping)
          .asByteBuffer()
          .order(ByteOrder.nativeOrder())
          .asIntBuffer();
    } catch (IOException e) {
      // Opening a shard applies its deletes, and a full disk must not keep it from being searched.
      log.warn(
          "Cannot write {}, so its {} bytes stay on the heap: {}", scratch, bytes, e.toString());
      heap.addAnyway(bytes);
      return IntBuffer.allocate(termCount);
    }
  }

  @Override
  public synchronized void close() {
    heap.close();
    if (mapping != null) {
      mapping.close();
    }
  }
}
