package dev.superstep.node.index.columns;

import org.apache.lucene.util.ArrayUtil;

/** A column in memory, which takes values in document order. */
public final class GrowingColumn implements Column {
  private int[] starts = new int[0];
  private long[] values;
  private int documents;
  private int size;

  public GrowingColumn() {
    this(0);
  }

  /** Has room for that many values, and so never holds two copies of them while it grows. */
  public GrowingColumn(int capacity) {
    values = new long[capacity];
  }

  /** Adds a value to the last document that has one, or to a later document. */
  public void add(int document, long value) {
    starts = ArrayUtil.grow(starts, document + 1);
    while (documents <= document) {
      starts[documents++] = size;
    }
    values = ArrayUtil.grow(values, size + 1);
    values[size++] = value;
  }

  @Override
  public int start(int document) {
    return document < documents ? starts[document] : size;
  }

  @Override
  public long value(int index) {
    return values[index];
  }
}
