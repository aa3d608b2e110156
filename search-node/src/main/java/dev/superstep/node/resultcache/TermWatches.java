package dev.superstep.node.resultcache;

import dev.superstep.common.query.Query;
import dev.superstep.common.ranking.Bm25;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The entries filed under one term. Guarded by the {@link TermIndex}.
 *
 * <p>A watch is eight ints, in units of this term's weight in the entry's query. The first is the
 * score needed, as float bits. Each other names a lighter term, a <em>companion</em>: its number in
 * the upper 24 bits, and its weight, rounded up to 255ths, in the lower 8. Zero ends the list.
 */
final class TermWatches {
  /** An entry's place in the list, which changes as others leave. */
  static final class Watch {
    private final Entry entry;
    private int index;

    private Watch(Entry entry, int index) {
      this.entry = entry;
      this.index = index;
    }
  }

  static final int COMPANIONS = 7;
  private static final int STRIDE = 1 + COMPANIONS;
  private static final int WEIGHT_BITS = 8;
  private static final int WHOLE = (1 << WEIGHT_BITS) - 1;

  final Query.Term term;
  final int number;
  int mentions;

  private final List<Watch> watches = new ArrayList<>(0);
  private int[] packed = {};
  private int size;

  /** The highest among the entries that mention the term, under which it scores the most. */
  private float averageLength = Float.MIN_NORMAL;

  TermWatches(Query.Term term, int number) {
    this.term = term;
    this.number = number;
  }

  void allowAverageLength(float length) {
    averageLength = Math.max(averageLength, length);
  }

  /** The most that the term scores in a document, as a share of its weight. */
  float saturation(int frequency, int length) {
    return frequency / (frequency + Bm25.K1 * (1 - Bm25.B + Bm25.B * length / averageLength));
  }

  boolean canBeCompanion() {
    return number < 1 << (Integer.SIZE - WEIGHT_BITS);
  }

  int asCompanion(double weight) {
    return (number << WEIGHT_BITS) | Math.clamp((long) Math.ceil(weight * WHOLE), 1, WHOLE);
  }

  Watch add(Entry entry, float needed, int[] companions) {
    int start = size * STRIDE;
    if (start == packed.length) {
      packed = Arrays.copyOf(packed, (size + 1 + size / 2) * STRIDE);
    }
    Arrays.fill(packed, start, start + STRIDE, 0);
    packed[start] = Float.floatToRawIntBits(needed);
    System.arraycopy(companions, 0, packed, start + 1, companions.length);
    Watch watch = new Watch(entry, size++);
    watches.add(watch);
    return watch;
  }

  void remove(Watch watch) {
    Watch last = watches.removeLast();
    size--;
    if (watch.index < size) {
      last.index = watch.index;
      watches.set(watch.index, last);
      System.arraycopy(packed, size * STRIDE, packed, watch.index * STRIDE, STRIDE);
    }
    if (size * STRIDE < packed.length / 4) {
      packed = Arrays.copyOf(packed, packed.length / STRIDE / 2 * STRIDE);
    }
  }

  /** Adds the entries for which a document with these saturations may score what is needed. */
  void collect(float[] saturations, List<Entry> candidates) {
    float own = saturations[number];
    for (int index = 0; index < size; index++) {
      int start = index * STRIDE;
      float companions = 0;
      for (int at = start + 1; at < start + STRIDE && packed[at] != 0; at++) {
        companions += (packed[at] & WHOLE) * saturations[packed[at] >>> WEIGHT_BITS];
      }
      if (own + companions * (1f / WHOLE) >= Float.intBitsToFloat(packed[start])) {
        candidates.add(watches.get(index).entry);
      }
    }
  }
}
