package dev.superstep.node.storage;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Tells whether a stretch of a mapped file is in memory.
 *
 * <p>Asking the kernel takes as long as a cheap query, so a yes is remembered for a while. Threads
 * race on that memory harmlessly: a wrong answer costs time and changes no result.
 */
public final class Residency {
  /** Larger regions would make a short list wait for its neighbours too. */
  private static final int REGION_SHIFT = 15;

  /** An answer is trusted for up to 2^33 ns, about nine seconds. */
  private static final int EPOCH_SHIFT = 33;

  private final MemorySegment file;
  private final int[] lastSeenEpochs;

  Residency(MemorySegment file) {
    this.file = file;
    lastSeenEpochs = new int[(int) (file.byteSize() >>> REGION_SHIFT) + 1];
    Arrays.fill(lastSeenEpochs, Integer.MIN_VALUE);
  }

  /** Whether the bytes from {@code from} up to {@code to} can be read without the disk. */
  public boolean covers(long from, long to, long nanoTime) {
    int epoch = (int) (nanoTime >> EPOCH_SHIFT);
    for (int region = regionOf(from); region <= regionOf(to - 1); region++) {
      if (lastSeenEpochs[region] != epoch) {
        if (!slice(region, region).isLoaded()) {
          return false;
        }
        lastSeenEpochs[region] = epoch;
      }
    }
    return true;
  }

  /** Blocks until those bytes have been read from disk. */
  public void load(long from, long to) {
    slice(regionOf(from), regionOf(to - 1)).load();
  }

  private static int regionOf(long offset) {
    return (int) (offset >>> REGION_SHIFT);
  }

  private MemorySegment slice(int firstRegion, int lastRegion) {
    long start = (long) firstRegion << REGION_SHIFT;
    return file.asSlice(
        start, Math.min((lastRegion + 1L) << REGION_SHIFT, file.byteSize()) - start);
  }
}
