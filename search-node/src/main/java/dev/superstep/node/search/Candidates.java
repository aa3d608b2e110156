package dev.superstep.node.search;

import dev.superstep.node.index.postings.Runs;
import java.util.Arrays;

/**
 * The documents of a slice that may match all of some clauses. The rarest clause lists them, and
 * each of the others strikes some out, in a tight loop of its own.
 */
final class Candidates {
  /** Ascending. */
  final int[] documents;

  /** For each, 1 once the clause being asked has said that it may match. */
  final int[] flags;

  int size;

  private Candidates(int capacity, FastTrack track) {
    documents = track.ints(capacity);
    flags = track.ints(capacity);
  }

  /** Sets the bits of at least the runs in which all the clauses match one document. */
  static void markCommonRuns(Clause[] rarestFirst, Slice slice, long[] runSet) {
    Clause lead = rarestFirst[0];
    if (rarestFirst.length == 1 || !lead.hasOnlyTerms() || !rarestFirst[1].hasOnlyTerms()) {
      lead.markRuns(runSet);
    } else if (lead.isListable()) {
      markListed(rarestFirst, slice, runSet);
    } else {
      markByWords(rarestFirst, slice, runSet);
    }
  }

  private static void markListed(Clause[] rarestFirst, Slice slice, long[] runSet) {
    Candidates candidates = new Candidates(rarestFirst[0].postingsInSlice(), slice.track());
    rarestFirst[0].listInto(candidates);
    // Dense clauses first: they answer with one read, and spare the others their blocks.
    for (int i = 1; i < rarestFirst.length; i++) {
      if (rarestFirst[i] instanceof DenseTerm) {
        candidates.narrow(rarestFirst[i]);
      }
    }
    for (int i = 1; i < rarestFirst.length; i++) {
      if (!(rarestFirst[i] instanceof DenseTerm) && rarestFirst[i].hasOnlyTerms()) {
        candidates.narrow(rarestFirst[i]);
      }
    }
    for (int i = 0; i < candidates.size; i++) {
      int index = Runs.of(candidates.documents[i]) - slice.firstRun();
      runSet[index >>> Runs.SHIFT] |= 1L << index;
    }
  }

  private void narrow(Clause clause) {
    if (size == 0) {
      return;
    }
    Arrays.fill(flags, 0, size, 0);
    clause.flagMatches(this);
    int kept = 0;
    for (int i = 0; i < size; i++) {
      documents[kept] = documents[i];
      kept += flags[i];
    }
    size = kept;
  }

  /**
   * With frequent terms only, whole words are combined. A third clause seldom pays for its pass.
   */
  private static void markByWords(Clause[] rarestFirst, Slice slice, long[] runSet) {
    long[] first = slice.newDocumentSet();
    rarestFirst[0].addMatches(slice, first);
    long[] second = slice.newDocumentSet();
    rarestFirst[1].addMatches(slice, second);
    for (int group = 0; group < slice.runSetLength(); group++) {
      long runs = 0;
      int start = group * Long.SIZE;
      for (int index = start; index < Math.min(slice.runCount(), start + Long.SIZE); index++) {
        long both = first[index] & second[index];
        runs |= ((both | -both) >>> 63) << index;
      }
      runSet[group] |= runs;
    }
  }
}
