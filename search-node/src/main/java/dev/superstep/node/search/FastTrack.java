package dev.superstep.node.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;

/**
 * A solver thread's private buffers, into which it fetches postings and sums bounds. They are
 * reused from slice to slice, so they stay in the core's cache and a search allocates none.
 */
public final class FastTrack {
  /** What an unusually wide query borrowed beyond this many elements is not kept. */
  private static final long MAX_KEPT_ELEMENTS = 1 << 20;

  private final Pool<int[]> ints = new Pool<>(int[]::new, array -> array.length);
  private final Pool<long[]> words = new Pool<>(long[]::new, array -> array.length);
  private final Pool<float[]> floats = new Pool<>(float[]::new, array -> array.length);

  private final Sieve sieve = new Sieve();

  public FastTrack() {}

  Sieve sieve() {
    return sieve;
  }

  /** At least that many ints, holding anything. */
  int[] ints(int length) {
    return ints.borrow(length);
  }

  /** At least that many longs, the first {@code length} of them zero. */
  long[] clearedWords(int length) {
    long[] array = words.borrow(length);
    Arrays.fill(array, 0, length, 0);
    return array;
  }

  /** At least that many floats, the first {@code length} of them zero. */
  float[] clearedFloats(int length) {
    float[] array = floats.borrow(length);
    Arrays.fill(array, 0, length, 0);
    return array;
  }

  /** Takes back all that was borrowed. */
  void reset() {
    ints.reset();
    words.reset();
    floats.reset();
  }

  private static final class Pool<A> {
    private final IntFunction<A> maker;
    private final ToIntFunction<A> lengthOf;
    private final List<A> arrays = new ArrayList<>();
    private int borrowed;
    private long elements;

    Pool(IntFunction<A> maker, ToIntFunction<A> lengthOf) {
      this.maker = maker;
      this.lengthOf = lengthOf;
    }

    A borrow(int length) {
      if (borrowed == arrays.size()) {
        arrays.add(maker.apply(0));
      }
      int present = lengthOf.applyAsInt(arrays.get(borrowed));
      if (present < length) {
        int grown = length + length / 4;
        arrays.set(borrowed, maker.apply(grown));
        elements += grown - present;
      }
      return arrays.get(borrowed++);
    }

    void reset() {
      borrowed = 0;
      if (elements > MAX_KEPT_ELEMENTS) {
        arrays.clear();
        elements = 0;
      }
    }
  }
}
