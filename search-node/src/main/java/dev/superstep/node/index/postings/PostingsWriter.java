package dev.superstep.node.index.postings;

import dev.superstep.node.storage.ByteOutput;
import org.apache.lucene.util.ArrayUtil;

/** Gathers the postings of one term after another, and writes each in the form that suits it. */
public final class PostingsWriter {
  /**
   * A term in one document of this many is dense. The dense form takes 13 bytes a run whatever the
   * term's frequency: here about 16 a posting, against under 2 in blocks.
   */
  private static final int DENSE_ONE_IN = 80;

  private final byte[] norms;
  private final Impacts impacts;
  private final ByteOutput body = new ByteOutput();
  private final ByteOutput positions = new ByteOutput();
  private final ByteOutput behindTable = new ByteOutput();
  private final int[] documentGaps = new int[BlockList.BLOCK];

  private int[] documents = new int[0];
  private int[] extraOccurrences = new int[0];
  private int size;
  private int occurrences;

  // Positions are packed as they come: an int for each could be 32 times their size in the file.
  private final ByteOutput chunkTable = new ByteOutput();
  private final ByteOutput chunks = new ByteOutput();
  private int[] positionGaps = new int[0];
  private int unpacked;

  /** Takes the field's one-byte length for each document of the new segment. */
  public PostingsWriter(byte[] norms, float referenceLength) {
    this.norms = norms;
    this.impacts = Impacts.forAverage(referenceLength);
  }

  /** Appends a list under new document numbers, leaving out the documents mapped below zero. */
  public void append(PostingList list, int[] newNumbers) {
    documents = ArrayUtil.grow(documents, size + list.size());
    extraOccurrences = ArrayUtil.grow(extraOccurrences, size + list.size());
    list.forEach(
        (document, frequency, occurrence) -> {
          if (newNumbers[document] < 0) {
            return;
          }
          documents[size] = newNumbers[document];
          extraOccurrences[size++] = frequency - 1;
          positionGaps = ArrayUtil.grow(positionGaps, unpacked + frequency);
          list.readPositions(occurrence, frequency, positionGaps, unpacked);
          for (int i = unpacked + frequency - 1; i > unpacked; i--) {
            positionGaps[i] -= positionGaps[i - 1];
          }
          occurrences = Math.addExact(occurrences, frequency);
          unpacked += frequency;
          if (unpacked >= StoredList.CHUNK) {
            packPositions(unpacked - unpacked % StoredList.CHUNK);
          }
        });
  }

  /** Packs the first {@code count} gaps that are waiting. */
  private void packPositions(int count) {
    for (int from = 0; from < count; from += StoredList.CHUNK) {
      if (chunks.position() > 0) {
        chunkTable.writeInt(Math.toIntExact(chunks.position()));
      }
      chunks.writePacked(positionGaps, from, Math.min(count, from + StoredList.CHUNK));
    }
    unpacked -= count;
    System.arraycopy(positionGaps, count, positionGaps, 0, unpacked);
  }

  /** The number of postings gathered for the present term. */
  public int size() {
    return size;
  }

  /** The document of one of them. */
  public int document(int posting) {
    return documents[posting];
  }

  /** Writes the present term's list, which is not empty, and starts the next. */
  public void writeTo(ByteOutput out) {
    boolean dense = size >= BlockList.BLOCK && (long) size * DENSE_ONE_IN >= norms.length;
    if (dense) {
      encodeDense();
    } else {
      encodeBlocks();
    }
    encodePositions();
    out.writeVarLong(2L * size + (dense ? 1 : 0));
    out.writeVarLong(body.position());
    out.writeVarLong(positions.position());
    body.moveTo(out);
    positions.moveTo(out);
    size = 0;
    occurrences = 0;
  }

  private void encodeDense() {
    long[] words = new long[Runs.covering(norms.length)];
    int[] bounds = new int[words.length];
    for (int i = 0; i < size; i++) {
      int document = documents[i];
      int run = Runs.of(document);
      words[run] |= 1L << document;
      bounds[run] =
          Math.max(
              bounds[run],
              impacts.of(Impacts.code(extraOccurrences[i] + 1, norms[document] & 0xFF)));
    }
    for (int bound : bounds) {
      body.writeByte(bound - DenseList.BOUND_BIAS);
    }
    for (long word : words) {
      body.writeLong(word);
    }
    int rank = 0;
    for (long word : words) {
      body.writeInt(rank);
      rank += Long.bitCount(word);
    }
    int occurrence = 0;
    for (int i = 0; i < size; i++) {
      if (i % (1 << DenseList.OCCURRENCE_SHIFT) == 0) {
        body.writeInt(occurrence);
      }
      occurrence += extraOccurrences[i] + 1;
    }
    body.writePacked(extraOccurrences, 0, size);
  }

  private void encodeBlocks() {
    int previous = -1;
    int occurrence = 0;
    for (int from = 0; from < size; from += BlockList.BLOCK) {
      int to = Math.min(size, from + BlockList.BLOCK);
      if (size > BlockList.BLOCK) {
        body.writeInt(documents[to - 1]);
        body.writeInt(Math.toIntExact(behindTable.position()));
        body.writeInt(occurrence);
      }
      for (int i = from; i < to; i++) {
        documentGaps[i - from] = documents[i] - previous - 1;
        previous = documents[i];
        occurrence += extraOccurrences[i] + 1;
      }
      behindTable.writePacked(documentGaps, 0, to - from);
      behindTable.writePacked(extraOccurrences, from, to);
    }
    behindTable.moveTo(body);
  }

  private void encodePositions() {
    positions.writeVarLong(Math.ceilDiv(occurrences, StoredList.CHUNK));
    packPositions(unpacked);
    chunkTable.moveTo(positions);
    chunks.moveTo(positions);
  }
}
