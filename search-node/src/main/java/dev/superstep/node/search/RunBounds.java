package dev.superstep.node.search;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** A score bound for each run of a slice, and the runs that are still to be visited. */
final class RunBounds {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;

  private final long[] pending;
  private final int groupCount;
  private final float[] sums;

  /** A group is 64 runs, one long of {@link #pending}. */
  private final float[] highestOfGroup;

  private final float everywhere;
  private final float highest;

  RunBounds(Clause query, Slice slice, long[] pending, long pendingCount) {
    this.pending = pending;
    groupCount = slice.runSetLength();
    sums = slice.track().clearedFloats(groupCount * Long.SIZE);
    everywhere = query.addBounds(sums, pendingCount);
    Arrays.fill(sums, slice.runCount(), groupCount * Long.SIZE, 0);
    highestOfGroup = slice.track().clearedFloats(groupCount);
    highest = Float.intBitsToFloat(findHighest());
  }

  /** Floats that are not negative order as their bits do, and an int maximum is one instruction. */
  private int findHighest() {
    int overall = 0;
    for (int group = 0; group < groupCount; group++) {
      IntVector lanes = FloatVector.fromArray(FLOATS, sums, group * Long.SIZE).reinterpretAsInts();
      for (int i = FLOATS.length(); i < Long.SIZE; i += FLOATS.length()) {
        lanes =
            lanes.max(
                FloatVector.fromArray(FLOATS, sums, group * Long.SIZE + i).reinterpretAsInts());
      }
      int bits = lanes.reduceLanes(VectorOperators.MAX);
      highestOfGroup[group] = Float.intBitsToFloat(bits);
      overall = Math.max(overall, bits);
    }
    return overall;
  }

  int groupCount() {
    return groupCount;
  }

  /** The bound that lies a share of the way from the lowest possible to the highest. */
  float level(float share) {
    return everywhere + share * highest;
  }

  boolean reaches(int index, float score) {
    return sums[index] >= score - everywhere;
  }

  /** The pending runs of a group whose bounds reach a score. */
  long reaching(int group, float score) {
    float floor = score - everywhere;
    if (highestOfGroup[group] < floor) {
      return 0;
    }
    long runs = 0;
    for (int i = 0; i < Long.SIZE; i += FLOATS.length()) {
      runs |=
          FloatVector.fromArray(FLOATS, sums, group * Long.SIZE + i)
                  .compare(VectorOperators.GE, floor)
                  .toLong()
              << i;
    }
    return runs & pending[group];
  }

  /** The same, after which they are no longer pending. */
  long take(int group, float score) {
    long runs = reaching(group, score);
    pending[group] &= ~runs;
    return runs;
  }

  int countReaching(float score) {
    int count = 0;
    for (int group = 0; group < groupCount; group++) {
      count += Long.bitCount(reaching(group, score));
    }
    return count;
  }
}
