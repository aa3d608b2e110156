package dev.superstep.node.index;

import dev.superstep.node.index.part.Part;
import dev.superstep.node.index.postings.Runs;

/**
 * A part as it was at one moment.
 *
 * @param base the number of documents in the parts before it
 * @param size its documents at that moment; a mutable part may have more by now
 * @param deleted a bit for each deleted document; may end early
 */
public record PartView(Part part, int base, int size, long[] deleted) {
  /** Which documents of a run existed and were not deleted. */
  public long live(int run) {
    int left = size - (run << Runs.SHIFT);
    long existing = left >= Runs.LENGTH ? -1L : (1L << left) - 1;
    return run < deleted.length ? existing & ~deleted[run] : existing;
  }

  /** Clears all but the live documents in the words of some runs, and counts those. */
  public int keepLive(int firstRun, int runCount, long[] words) {
    words[runCount - 1] &= live(firstRun + runCount - 1);
    for (int index = 0; index < Math.min(runCount, deleted.length - firstRun); index++) {
      words[index] &= ~deleted[firstRun + index];
    }
    int count = 0;
    for (int index = 0; index < runCount; index++) {
      count += Long.bitCount(words[index]);
    }
    return count;
  }
}
