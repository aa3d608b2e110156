package dev.superstep.node.search;

import dev.superstep.common.ranking.PhraseFrequency;
import dev.superstep.node.index.postings.Impacts;
import dev.superstep.node.index.postings.Runs;
import java.util.Arrays;
import java.util.Comparator;
import org.apache.lucene.util.ArrayUtil;

/** Terms at given distances, scored by how often they stand so. */
final class PhraseClause extends Clause {
  /** In the phrase's order, each with the weight of the whole phrase. */
  private final TermClause[] terms;

  private final TermClause[] rarestFirst;
  private final int[] offsets;
  private final int slop;

  private final int[][] positions;
  private final int[] frequencies;
  private final float[] scores = new float[Runs.LENGTH];
  private float bound;

  PhraseClause(TermClause[] terms, int[] offsets, int slop) {
    this.terms = terms;
    this.offsets = offsets;
    this.slop = slop;
    rarestFirst = terms.clone();
    Arrays.sort(rarestFirst, Comparator.comparingLong(Clause::cost));
    positions = new int[terms.length][4];
    frequencies = new int[terms.length];
  }

  @Override
  long cost() {
    return rarestFirst[0].cost();
  }

  @Override
  boolean isConstant() {
    return terms[0].isConstant();
  }

  @Override
  void open(Slice slice) {
    for (TermClause term : terms) {
      term.open(slice);
    }
  }

  @Override
  void markRuns(long[] runSet) {
    rarestFirst[0].markRuns(runSet);
  }

  /** An exact phrase occurs no more often than any of its terms. A sloppy one may. */
  @Override
  float addBounds(float[] sums, long interest) {
    return slop == 0 ? rarestFirst[0].addBounds(sums, interest) : terms[0].weight * SLACK;
  }

  @Override
  long seek(int run, long candidates) {
    long possible = candidates;
    for (TermClause term : rarestFirst) {
      possible = term.seek(run, possible);
      if (possible == 0) {
        return 0;
      }
    }
    bound = terms[0].weight * SLACK;
    if (slop == 0) {
      for (TermClause term : terms) {
        bound = Math.min(bound, term.bound());
      }
    }
    return possible;
  }

  @Override
  float bound() {
    return bound;
  }

  @Override
  long match(long candidates, float needed) {
    if (bound < needed) {
      return 0;
    }
    long matches = 0;
    for (long rest = candidates; rest != 0; rest &= rest - 1) {
      if (matches(Long.numberOfTrailingZeros(rest), needed)) {
        matches |= Long.lowestOneBit(rest);
      }
    }
    return matches;
  }

  private boolean matches(int bit, float needed) {
    int code = 0;
    int least = Integer.MAX_VALUE;
    int sum = 0;
    for (int i = 0; i < terms.length; i++) {
      code = terms[i].code(bit);
      frequencies[i] = Impacts.frequency(code);
      least = Math.min(least, frequencies[i]);
      sum += frequencies[i];
    }
    if (scoreOf(slop == 0 ? least : sum, code) * SLACK < needed) {
      return false;
    }
    for (int i = 0; i < terms.length; i++) {
      positions[i] = ArrayUtil.grow(positions[i], frequencies[i]);
      terms[i].readPositions(bit, frequencies[i], positions[i]);
    }
    float frequency = PhraseFrequency.of(positions, frequencies, offsets, slop);
    scores[bit] = scoreOf(frequency, code);
    return frequency > 0;
  }

  private float scoreOf(float frequency, int code) {
    return terms[0].impacts.score(terms[0].weight, frequency, code);
  }

  @Override
  double score(int bit) {
    return scores[bit];
  }
}
