package dev.superstep.node.index.segment;

import dev.superstep.common.ranking.Bm25;
import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.columns.GrowingColumn;
import dev.superstep.node.index.columns.PackedColumn;
import dev.superstep.node.index.part.InvertedField;
import dev.superstep.node.index.postings.PostingsWriter;
import dev.superstep.node.index.terms.StringTableWriter;
import dev.superstep.node.storage.ByteOutput;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import org.apache.lucene.util.ArrayUtil;

/** Merges one text or keyword field of several parts into a new segment. */
final class FieldWriter {
  /** One input's terms, standing on the next to be merged. */
  private static final class Cursor implements Comparable<Cursor> {
    final int order;
    final int[] newNumbers;
    final Iterator<InvertedField.Entry> rest;
    InvertedField.Entry entry;

    Cursor(int order, int[] newNumbers, Iterator<InvertedField.Entry> terms) {
      this.order = order;
      this.newNumbers = newNumbers;
      this.rest = terms;
      this.entry = terms.next();
    }

    @Override
    public int compareTo(Cursor other) {
      int byTerm = Arrays.compareUnsigned(entry.term(), other.entry.term());
      return byTerm != 0 ? byTerm : Integer.compare(order, other.order);
    }
  }

  private final PriorityQueue<Cursor> cursors = new PriorityQueue<>();
  private final byte[] norms;
  private boolean keyword;

  /** For a keyword field, each posting as a document in the high half and a term in the low. */
  private long[] keywordPostings;

  private int keywordPostingCount;

  FieldWriter(String name, List<SegmentInput> inputs, int size) {
    norms = new byte[size];
    keywordPostings = new long[inputs.stream().mapToInt(input -> input.keptValues(name)).sum()];
    for (SegmentInput input : inputs) {
      InvertedField field = input.part().invertedFields().get(name);
      if (field == null) {
        continue;
      }
      keyword = field.isKeyword();
      input
          .kept()
          .forEach(document -> norms[input.newNumbers()[document]] = (byte) field.norm(document));
      Iterator<InvertedField.Entry> terms = field.sortedTerms();
      if (terms.hasNext()) {
        cursors.add(new Cursor(cursors.size(), input.newNumbers(), terms));
      }
    }
  }

  void write(ByteOutput out, ByteOutput contents, BooleanSupplier cancelled) {
    float referenceLength = referenceLength();
    contents.writeByte(keyword ? 1 : 0);
    contents.writeVarLong(out.position());
    contents.writeInt(Float.floatToIntBits(referenceLength));
    out.writeBytes(norms, norms.length);

    StringTableWriter terms = new StringTableWriter(out);
    PostingsWriter postings = new PostingsWriter(norms, referenceLength);
    while (!cursors.isEmpty()) {
      SegmentWriter.stopIf(cancelled);
      byte[] term = gatherNextTerm(postings);
      if (postings.size() > 0) {
        int number = terms.add(term);
        if (keyword) {
          rememberKeyword(number, postings);
        }
        postings.writeTo(out);
      }
    }
    terms.finish(contents);
    if (keyword) {
      PackedColumn.write(keywordColumn(), norms.length, out, contents);
    }
  }

  /** Any length gives valid bounds; the nearer to the collection's average, the tighter. */
  private float referenceLength() {
    double total = 0;
    int documents = 0;
    for (byte norm : norms) {
      if (norm != 0) {
        // A length byte stands for a range of lengths, and decodes to the lowest of them.
        int next = norm == (byte) 0xFF ? norm : norm + 1;
        total += (Bm25.decodeLength(norm) + (Bm25.decodeLength((byte) next) - 1.0)) / 2;
        documents++;
      }
    }
    return documents == 0 ? 1 : (float) (total / documents);
  }

  private byte[] gatherNextTerm(PostingsWriter postings) {
    byte[] term = cursors.element().entry.term();
    while (!cursors.isEmpty() && Arrays.equals(cursors.element().entry.term(), term)) {
      Cursor cursor = cursors.remove();
      postings.append(cursor.entry.postings(), cursor.newNumbers);
      if (cursor.rest.hasNext()) {
        cursor.entry = cursor.rest.next();
        cursors.add(cursor);
      }
    }
    return term;
  }

  private void rememberKeyword(int term, PostingsWriter postings) {
    keywordPostings = ArrayUtil.grow(keywordPostings, keywordPostingCount + postings.size());
    for (int i = 0; i < postings.size(); i++) {
      keywordPostings[keywordPostingCount++] = (long) postings.document(i) << Integer.SIZE | term;
    }
  }

  private Column keywordColumn() {
    Arrays.sort(keywordPostings, 0, keywordPostingCount);
    GrowingColumn column = new GrowingColumn(keywordPostingCount);
    for (int i = 0; i < keywordPostingCount; i++) {
      column.add((int) (keywordPostings[i] >>> Integer.SIZE), keywordPostings[i] & 0xFFFF_FFFFL);
    }
    return column;
  }
}
