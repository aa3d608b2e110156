package dev.superstep.node.search;

import dev.superstep.node.index.postings.Runs;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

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
    TermClause[] lead = rarestFirst[0].terms();
    if (rarestFirst.length == 1 || lead.length == 0 || rarestFirst[1].terms().length == 0) {
      rarestFirst[0].markRuns(runSet);
      return;
    }
    Candidates listed = list(lead, slice.track());
    if (listed == null) {
      markByWords(rarestFirst, slice, runSet);
    } else {
      listed.markSurvivors(rarestFirst, slice, runSet);
    }
  }

  /** The documents that hold any of some terms, or null if one of those is dense. */
  private static @Nullable Candidates list(TermClause[] terms, FastTrack track) {
    int capacity = 0;
    for (TermClause term : terms) {
      if (!(term instanceof SparseTerm sparse)) {
        return null;
      }
      capacity += sparse.postingsInSlice();
    }
    Candidates candidates = new Candidates(capacity, track);
    for (TermClause term : terms) {
      ((SparseTerm) term).listInto(candidates);
    }
    if (terms.length > 1) {
      Arrays.sort(candidates.documents, 0, candidates.size);
    }
    return candidates;
  }

  private void markSurvivors(Clause[] rarestFirst, Slice slice, long[] runSet) {
    // Dense clauses first: they answer with one read, and spare the others their blocks.
    for (int i = 1; i < rarestFirst.length; i++) {
      if (rarestFirst[i] instanceof DenseTerm) {
        narrow(rarestFirst[i].terms());
      }
    }
    for (int i = 1; i < rarestFirst.length; i++) {
      if (!(rarestFirst[i] instanceof DenseTerm)) {
        narrow(rarestFirst[i].terms());
      }
    }
    for (int i = 0; i < size; i++) {
      int index = Runs.of(documents[i]) - slice.firstRun();
      runSet[index >>> Runs.SHIFT] |= 1L << index;
    }
  }

  /** Keeps the documents that hold any of the terms; all, if there are no terms to go by. */
  private void narrow(TermClause[] terms) {
    if (size == 0 || terms.length == 0) {
      return;
    }
    Arrays.fill(flags, 0, size, 0);
    for (TermClause term : terms) {
      term.flagMatches(this);
    }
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
