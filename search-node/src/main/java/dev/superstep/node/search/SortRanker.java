package dev.superstep.node.search;

import com.google.common.collect.Iterators;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.HitOrder;
import dev.superstep.common.search.SortField;
import dev.superstep.common.search.Value;
import dev.superstep.node.index.part.Part;
import dev.superstep.node.index.postings.Runs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Finds the first hits in the order of some fields. Every match is looked at, but most only as far
 * as one long: once a document has lost on the first key, all with that key or a worse one lose
 * too.
 */
final class SortRanker implements Ranker {
  /** A larger hit is read again for each comparison, so that long keywords cannot fill the heap. */
  private static final int MAX_HELD_BYTES = 1 << 10;

  private static final int CANDIDATE_BYTES = 40;

  /** One of the best so far. */
  private record Candidate(
      @Nullable Hit held, SliceRanking source, int document, float score, int bytes) {
    Hit hit() {
      return held != null ? held : source.hit(document, score);
    }
  }

  private final List<SortField> sort;
  private final int limit;
  private final @Nullable Hit after;
  private final Comparator<Hit> order;

  /** The worst on top. */
  private final PriorityQueue<Candidate> best;

  private long heapBytes;

  SortRanker(List<SortField> sort, int limit, @Nullable Hit after) {
    this.sort = sort;
    this.limit = limit;
    this.after = after;
    order = HitOrder.of(sort);
    best = new PriorityQueue<>((one, other) -> order.compare(other.hit(), one.hit()));
  }

  @Override
  public void rank(Clause query, Slice slice) {
    long[] runSet = slice.newRunSet();
    query.markRuns(runSet);
    SliceRanking ranking = new SliceRanking(slice.part().part());
    for (int index = 0; index < slice.runCount(); index++) {
      if (Runs.contains(runSet, index)) {
        int run = slice.firstRun() + index;
        for (long matches = query.matchAll(run, slice.part().live(run));
            matches != 0;
            matches &= matches - 1) {
          ranking.offer(query, run, Long.numberOfTrailingZeros(matches));
        }
      }
    }
  }

  @Override
  public Iterator<Hit> hits() {
    List<Candidate> ranked = new ArrayList<>(best);
    ranked.sort((one, other) -> order.compare(one.hit(), other.hit()));
    return Iterators.transform(ranked.iterator(), Candidate::hit);
  }

  @Override
  public long heapBytes() {
    return heapBytes;
  }

  /** Holds what is known of the first key in terms of one part's column. */
  private final class SliceRanking {
    private static final long MISSING = Long.MAX_VALUE;

    private final Part part;
    private final List<FieldValues> values;
    private final boolean firstKeyIsOrdered;

    /** First keys outside these bounds belong to an earlier page, or cannot enter the best. */
    private long lowestKey = Long.MIN_VALUE;

    private long highestKey = Long.MAX_VALUE;

    SliceRanking(Part part) {
      this.part = part;
      values = sort.stream().map(field -> FieldValues.of(part, field.field())).toList();
      firstKeyIsOrdered = values.getFirst().isOrdered();
    }

    void offer(Clause query, int run, int bit) {
      int document = run << Runs.SHIFT | bit;
      long key = firstKey(query, document, bit);
      if (key < lowestKey || key > highestKey) {
        return;
      }
      Hit hit = hit(document, (float) query.score(bit));
      if (after != null && order.compare(hit, after) <= 0) {
        // Other documents with this very key may still be wanted, unlike those with a better one.
        lowestKey = firstKeyIsOrdered ? key : lowestKey;
      } else if (best.size() < limit) {
        keep(hit, document);
      } else if (order.compare(hit, best.element().hit()) < 0) {
        heapBytes -= best.remove().bytes();
        keep(hit, document);
      } else if (firstKeyIsOrdered) {
        boolean equalKeysLose = sort.size() == 1 || isWorseOnFirstKey(hit, best.element().hit());
        highestKey = equalKeysLose && key > Long.MIN_VALUE && key < MISSING ? key - 1 : key;
      }
    }

    private void keep(Hit hit, int document) {
      int hitBytes = AnswerSize.of(hit);
      boolean holds = hitBytes <= MAX_HELD_BYTES;
      int bytes = CANDIDATE_BYTES + (holds ? hitBytes : 0);
      best.add(new Candidate(holds ? hit : null, this, document, hit.score(), bytes));
      heapBytes += bytes;
    }

    private boolean isWorseOnFirstKey(Hit hit, Hit other) {
      return !hit.sortValues().getFirst().equals(other.sortValues().getFirst());
    }

    /** Lower is better. The highest possible value shares its key with a missing one. */
    private long firstKey(Clause query, int document, int bit) {
      SortField first = sort.getFirst();
      long value;
      if (first.isScore()) {
        value = Float.floatToIntBits((float) query.score(bit));
      } else {
        int index = values.getFirst().sortIndex(document, first.descending());
        if (index < 0) {
          return MISSING;
        }
        value = values.getFirst().column().value(index);
      }
      return first.descending() ? ~value : value;
    }

    private Hit hit(int document, float score) {
      Value[] keys = new Value[sort.size()];
      for (int i = 0; i < keys.length; i++) {
        FieldValues field = values.get(i);
        int index = field.sortIndex(document, sort.get(i).descending());
        if (sort.get(i).isScore()) {
          keys[i] = Value.ofScore(score);
        } else {
          keys[i] = index < 0 ? new Value.Missing() : field.decode(field.column().value(index));
        }
      }
      return new Hit(
          part.id(document), part.sequence(document), part.version(document), score, List.of(keys));
    }
  }
}
