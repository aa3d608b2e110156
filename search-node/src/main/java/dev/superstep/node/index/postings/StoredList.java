package dev.superstep.node.index.postings;

import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.Bytes;
import java.lang.foreign.MemorySegment;

/** What both forms of list in a segment have alike: a place in the file, and positions. */
abstract class StoredList {
  static final int CHUNK_SHIFT = 7;
  static final int CHUNK = 1 << CHUNK_SHIFT;

  /** The offsets at which a list's body starts, its positions start, and they end. */
  record Extent(long body, long positions, long end) {}

  final PostingSource source;
  final MemorySegment file;
  final int size;
  private final long norms;
  private final Extent extent;
  private final int deleted;

  StoredList(PostingSource source, Extent extent, int size, int deleted) {
    this.source = source;
    this.file = source.file().bytes();
    this.norms = source.norms();
    this.extent = extent;
    this.size = size;
    this.deleted = deleted;
  }

  public final int size() {
    return size;
  }

  public final int liveSize() {
    return size - deleted;
  }

  final int norm(int document) {
    return Bytes.unsignedByte(file, norms + document);
  }

  public final void readPositions(int occurrence, int frequency, int[] into, int offset) {
    ByteInput in = new ByteInput(file, extent.positions());
    int chunkCount = in.readVarInt();
    long table = in.position();
    long chunks = table + (chunkCount - 1L) * Integer.BYTES;
    int position = 0;
    int done = 0;
    while (done < frequency) {
      int chunk = (occurrence + done) >>> CHUNK_SHIFT;
      long start =
          chunk == 0 ? chunks : chunks + Bytes.intAt(file, table + (chunk - 1L) * Integer.BYTES);
      int width = Bytes.unsignedByte(file, start);
      int index = (occurrence + done) & (CHUNK - 1);
      do {
        position += (int) Bytes.packed(file, start + 1, width, index++);
        into[offset + done++] = position;
      } while (done < frequency && index < CHUNK);
    }
  }

  public final boolean isResident(boolean withPositions, long nanoTime) {
    return source.file().residency().covers(extent.body(), end(withPositions), nanoTime);
  }

  public final void load(boolean withPositions) {
    source.file().residency().load(extent.body(), end(withPositions));
  }

  private long end(boolean withPositions) {
    return withPositions ? extent.end() : extent.positions();
  }
}
