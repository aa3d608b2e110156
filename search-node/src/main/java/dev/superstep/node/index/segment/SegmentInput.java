package dev.superstep.node.index.segment;

import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.part.Part;
import dev.superstep.node.index.postings.Runs;
import java.util.stream.IntStream;

/**
 * A part that goes into a new segment.
 *
 * @param dropped the documents that are left out, a bit each
 * @param newNumbers each document's number in the new segment, or {@link Part#ABSENT}
 */
public record SegmentInput(Part part, long[] dropped, int[] newNumbers) {
  /** Numbers the documents that are kept, from {@code firstNumber} on. */
  public static SegmentInput of(Part part, long[] dropped, int firstNumber) {
    int[] newNumbers = new int[part.size()];
    int next = firstNumber;
    for (int document = 0; document < newNumbers.length; document++) {
      newNumbers[document] = Runs.contains(dropped, document) ? Part.ABSENT : next++;
    }
    return new SegmentInput(part, dropped, newNumbers);
  }

  /** How many values the documents that are kept have in a field's column. */
  int keptValues(String field) {
    Column column = part.columns().get(field);
    return column == null
        ? 0
        : kept().map(document -> column.start(document + 1) - column.start(document)).sum();
  }

  /** The documents that are kept, by their old numbers. */
  IntStream kept() {
    return IntStream.range(0, newNumbers.length)
        .filter(document -> newNumbers[document] != Part.ABSENT);
  }
}
