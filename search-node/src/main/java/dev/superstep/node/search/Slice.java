package dev.superstep.node.search;

import dev.superstep.node.index.PartView;
import dev.superstep.node.index.postings.Runs;
import java.util.Arrays;

/**
 * Consecutive runs of one part: what a thread ranks in one go. Arrays about a slice are indexed
 * from its first run.
 */
record Slice(PartView part, int firstRun, int runCount, FastTrack track) {
  private static final int CROWDED_ONE_IN = 16;

  int endRun() {
    return firstRun + runCount;
  }

  boolean reachesEnd() {
    return endRun() == Runs.covering(part.size());
  }

  /** An empty set of runs, a bit each. */
  long[] newRunSet() {
    return track.clearedWords(runSetLength());
  }

  int runSetLength() {
    return Math.ceilDiv(runCount, Long.SIZE);
  }

  void markAll(long[] runSet) {
    Arrays.fill(runSet, 0, runSetLength(), -1L);
    runSet[runSetLength() - 1] = -1L >>> -runCount;
  }

  /** An empty set of documents, a word for each run. */
  long[] newDocumentSet() {
    return track.clearedWords(runCount);
  }

  /** Whether that many matches in the part fill so many runs that finding the rest does not pay. */
  boolean isCrowdedBy(long matches) {
    return matches * CROWDED_ONE_IN > Runs.covering(part.size());
  }
}
