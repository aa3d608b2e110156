package dev.superstep.node.index.segment;

import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.postings.PostingSource;
import java.util.Map;

/**
 * What segments ask of the merge that rewrites them. It errs on the high side: deleted documents
 * count, and so does a term once for each segment that has it.
 *
 * @param occurrences those of the most frequent term, which a list numbers with an int
 */
public record MergeCost(long heapBytes, long occurrences) {
  public static final MergeCost NONE = new MergeCost(0, 0);

  /** An id or a term has an offset and a hash, in arrays that grow by half, and a slot. */
  private static final int STRING_BYTES = 32;

  /** A document's length, its posting in the present list, and its start in a column. */
  private static final int FIELD_DOCUMENT_BYTES = 12;

  /** A list passes through buffers that grow on its way to the file. */
  private static final int LIST_COPIES = 4;

  /** Ids and fields are written one after another, so the largest of them decides. */
  static MergeCost of(
      int documents, Map<String, SegmentField> fields, Map<String, ? extends Column> columns) {
    long largestField = 0;
    long occurrences = 0;
    for (Column column : columns.values()) {
      largestField = Math.max(largestField, (long) Long.BYTES * column.start(documents));
    }
    for (Map.Entry<String, SegmentField> entry : fields.entrySet()) {
      SegmentField field = entry.getValue();
      PostingSource.Longest longest = field.longestList();
      Column keywords = columns.get(entry.getKey());
      long bytes =
          (long) STRING_BYTES * field.termCount()
              + LIST_COPIES * longest.bytes()
              + (keywords == null ? 0 : 2L * Long.BYTES * keywords.start(documents));
      largestField = Math.max(largestField, bytes);
      occurrences = Math.max(occurrences, longest.occurrences());
    }
    long newNumbers = (long) Integer.BYTES * documents;
    long ids = (long) STRING_BYTES * documents;
    return new MergeCost(
        newNumbers + Math.max(ids, (long) FIELD_DOCUMENT_BYTES * documents + largestField),
        occurrences);
  }

  public MergeCost plus(MergeCost other) {
    return new MergeCost(heapBytes + other.heapBytes, occurrences + other.occurrences);
  }

  /** Whether the merge can be written, and within that much heap. */
  public boolean fits(long maxHeapBytes) {
    return heapBytes <= maxHeapBytes && occurrences <= Integer.MAX_VALUE;
  }
}
