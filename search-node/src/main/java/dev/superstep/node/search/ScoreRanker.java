package dev.superstep.node.search;

import dev.superstep.common.search.Hit;
import dev.superstep.node.index.IndexView;
import dev.superstep.node.index.PartView;
import dev.superstep.node.index.part.Part;
import dev.superstep.node.index.postings.Runs;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.apache.lucene.util.LongHeap;
import org.jspecify.annotations.Nullable;

/** Finds the hits with the highest scores, skipping what cannot be among them. */
final class ScoreRanker implements Ranker {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;

  /** Visiting one run costs about as much as summing the bounds of this many. */
  private static final int BOUNDS_PER_VISIT = 128;

  /**
   * Runs are visited in passes, each down to this share of the highest bound. That is nearly as
   * good as sorting them, and a pass is a few hundred vector comparisons.
   */
  private static final float[] PASSES = {0.9f, 0.8f, 0.7f, 0.6f, 0.5f, 0.35f, 0};

  private final IndexView view;
  private final int limit;
  private final @Nullable Hit after;
  private final Threshold shared;

  /** Scores in the high halves and inverted document numbers in the low: higher is better. */
  private final LongHeap best;

  private float threshold;

  ScoreRanker(IndexView view, int limit, @Nullable Hit after, Threshold shared) {
    this.view = view;
    this.limit = limit;
    this.after = after;
    this.shared = shared;
    best = new LongHeap(limit);
  }

  @Override
  public void rank(Clause query, Slice slice) {
    threshold = Math.max(threshold, shared.get());
    long[] runSet = slice.newRunSet();
    query.markRuns(runSet);
    long marked = 0;
    for (int group = 0; group < slice.runSetLength(); group++) {
      marked += Long.bitCount(runSet[group]);
    }
    if (query.isConstant() || marked * BOUNDS_PER_VISIT <= slice.runCount()) {
      visitInOrder(query, slice, runSet);
    } else {
      visitBestFirst(query, slice, runSet, marked);
    }
  }

  private void visitInOrder(Clause query, Slice slice, long[] runSet) {
    boolean constant = query.isConstant();
    for (int group = 0; group < slice.runSetLength(); group++) {
      for (long runs = runSet[group]; runs != 0; runs &= runs - 1) {
        boolean refused =
            visit(
                query,
                slice.part(),
                slice.firstRun() + group * Long.SIZE + Long.numberOfTrailingZeros(runs));
        if (refused && constant) {
          // All that follow score the same, and lose the tie.
          return;
        }
      }
    }
  }

  private void visitBestFirst(Clause query, Slice slice, long[] pending, long marked) {
    int length = slice.runSetLength() * Long.SIZE;
    float[] sums = slice.track().clearedFloats(length);
    float everywhere = query.addBounds(sums, marked);
    Arrays.fill(sums, slice.runCount(), length, 0);
    float highest = highest(sums, length);
    for (float share : PASSES) {
      float cut = share * highest;
      for (int group = 0; group < slice.runSetLength(); group++) {
        if (pending[group] == 0) {
          continue;
        }
        long runs =
            pending[group]
                & atLeast(sums, group * Long.SIZE, Math.max(cut, threshold - everywhere));
        pending[group] &= ~runs;
        for (; runs != 0; runs &= runs - 1) {
          int index = group * Long.SIZE + Long.numberOfTrailingZeros(runs);
          if (sums[index] >= threshold - everywhere) {
            visit(query, slice.part(), slice.firstRun() + index);
          }
        }
      }
      threshold = Math.max(threshold, shared.get());
      if (cut <= Math.max(0, threshold - everywhere)) {
        return;
      }
    }
  }

  private static float highest(float[] sums, int length) {
    // Floats that are not negative order as their bits do, and an int maximum is one instruction.
    IntVector highest = FloatVector.zero(FLOATS).reinterpretAsInts();
    for (int i = 0; i < length; i += FLOATS.length()) {
      highest = highest.max(FloatVector.fromArray(FLOATS, sums, i).reinterpretAsInts());
    }
    return Float.intBitsToFloat(highest.reduceLanes(VectorOperators.MAX));
  }

  /** A bit for each of 64 sums that reaches the floor. */
  private static long atLeast(float[] sums, int from, float floor) {
    long bits = 0;
    for (int i = 0; i < Long.SIZE; i += FLOATS.length()) {
      bits |=
          FloatVector.fromArray(FLOATS, sums, from + i).compare(VectorOperators.GE, floor).toLong()
              << i;
    }
    return bits;
  }

  /** Offers a run's matches, and says whether any was not good enough. */
  private boolean visit(Clause query, PartView part, int run) {
    long possible = query.seek(run, part.live(run));
    if (possible == 0) {
      return false;
    }
    if (query.bound() < threshold) {
      return true;
    }
    boolean refused = false;
    for (long matches = query.match(possible, threshold); matches != 0; matches &= matches - 1) {
      int bit = Long.numberOfTrailingZeros(matches);
      float score = (float) query.score(bit);
      refused |= score < threshold || !offer(score, part, run << Runs.SHIFT | bit);
    }
    return refused;
  }

  private boolean offer(float score, PartView part, int document) {
    if (after != null
        && (score > after.score()
            || (score == after.score() && part.part().sequence(document) <= after.sequence()))) {
      return true;
    }
    long entry =
        (long) Float.floatToRawIntBits(score) << Integer.SIZE
            | (Integer.MAX_VALUE - part.base() - document);
    if (!best.insertWithOverflow(entry)) {
      return false;
    }
    if (best.size() == limit) {
      threshold = Math.max(threshold, scoreOf(best.top()));
      shared.raiseTo(threshold);
    }
    return true;
  }

  private static float scoreOf(long entry) {
    return Float.intBitsToFloat((int) (entry >>> Integer.SIZE));
  }

  @Override
  public List<Hit> hits() {
    while (best.size() > 0 && scoreOf(best.top()) < shared.get()) {
      best.pop();
    }
    Hit[] hits = new Hit[best.size()];
    for (int rank = hits.length - 1; rank >= 0; rank--) {
      long entry = best.pop();
      int shardDocument = Integer.MAX_VALUE - (int) entry;
      PartView owner = view.partOf(shardDocument);
      Part part = owner.part();
      int document = shardDocument - owner.base();
      hits[rank] =
          new Hit(
              part.id(document),
              part.sequence(document),
              part.version(document),
              scoreOf(entry),
              List.of());
    }
    return List.of(hits);
  }
}
