package dev.superstep.node.index.postings;

import dev.superstep.node.blockcache.BlockCache;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.MappedFile;
import java.util.function.IntToLongFunction;

/**
 * What the lists of one field of a segment share.
 *
 * @param documents the size of the segment
 * @param norms the offset of the field's lengths, a byte for each document
 * @param referenceLength the average length for which the stored bounds were computed
 */
public record PostingSource(
    MappedFile file, BlockCache blockCache, int documents, long norms, float referenceLength) {
  /** The most bytes that a list has, and the most occurrences, rounded up to whole chunks. */
  public record Longest(long bytes, long occurrences) {}

  /** Measures lists by their headers. */
  public Longest longest(int lists, IntToLongFunction offsets) {
    long bytes = 0;
    long chunks = 0;
    for (int list = 0; list < lists; list++) {
      ByteInput in = new ByteInput(file.bytes(), offsets.applyAsLong(list));
      var _ = in.readVarInt();
      long bodyLength = in.readVarInt();
      bytes = Math.max(bytes, bodyLength + in.readVarInt());
      chunks =
          Math.max(chunks, new ByteInput(file.bytes(), in.position() + bodyLength).readVarInt());
    }
    return new Longest(bytes, chunks * StoredList.CHUNK);
  }

  /**
   * Opens the list that {@link PostingsWriter} wrote at an offset.
   *
   * @param cacheKey its name in the block cache
   * @param deleted how many of its documents are deleted
   */
  public PostingList open(long offset, long cacheKey, int deleted) {
    ByteInput in = new ByteInput(file.bytes(), offset);
    int header = in.readVarInt();
    int bodyLength = in.readVarInt();
    int positionsLength = in.readVarInt();
    long positions = in.position() + bodyLength;
    StoredList.Extent extent =
        new StoredList.Extent(in.position(), positions, positions + positionsLength);
    int size = header >>> 1;
    return (header & 1) == 0
        ? new PackedList(this, extent, size, deleted, cacheKey)
        : new DenseList(this, extent, size, deleted);
  }
}
