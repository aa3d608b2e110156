package dev.superstep.node.index.postings;

/** A list that is read in blocks of {@link #BLOCK} postings; only the last may be shorter. */
public sealed interface BlockList extends PostingList permits GrowingList, PackedList {
  int BLOCK_SHIFT = 7;
  int BLOCK = 1 << BLOCK_SHIFT;

  default int blockCount() {
    return (size() + BLOCK - 1) >>> BLOCK_SHIFT;
  }

  default int sizeOf(int block) {
    return Math.min(BLOCK, size() - (block << BLOCK_SHIFT));
  }

  /** The highest document of a block other than the last. */
  int lastDocument(int block);

  int firstOccurrence(int block);

  /** A source of this list's blocks for one thread and one query. */
  Fetcher fetcher();

  /** Copies blocks in their decoded form. */
  interface Fetcher {
    /** Writes two ints a posting: its document and its {@linkplain Impacts code}. */
    void fetch(int block, int[] into, int offset);
  }
}
