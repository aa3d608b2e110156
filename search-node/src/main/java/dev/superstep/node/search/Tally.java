package dev.superstep.node.search;

import dev.superstep.common.query.Query;
import dev.superstep.common.search.Facet;
import dev.superstep.common.search.FacetCounts;
import dev.superstep.common.search.Value;
import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.postings.Runs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/** A search's count of matches, in all and by facet. Its threads share it, a slice at a time. */
final class Tally {
  /** Values from zero up to this are counted in an array, which covers most keywords' numbers. */
  private static final int SMALL_VALUES = 1 << 12;

  private final List<Facet> facets;
  private final List<Map<Value, Long>> counts = new ArrayList<>();
  private final AtomicLong total = new AtomicLong();
  private final LongConsumer meter;

  /** {@code meter} hears of the heap that new values take, and stops the count by throwing. */
  Tally(List<Facet> facets, LongConsumer meter) {
    this.facets = facets;
    this.meter = meter;
    facets.forEach(_ -> counts.add(new ConcurrentHashMap<>()));
  }

  long total() {
    return total.get();
  }

  List<FacetCounts> facetCounts() {
    return counts.stream().map(FacetCounts::new).toList();
  }

  void count(Clause query, Slice slice) {
    long[] matches = slice.newDocumentSet();
    query.addMatches(slice, matches);
    total.addAndGet(slice.part().keepLive(slice.firstRun(), slice.runCount(), matches));
    BatchedMeter growth = new BatchedMeter(meter);
    for (int i = 0; i < facets.size(); i++) {
      FieldValues values = FieldValues.of(slice.part().part(), facets.get(i).field());
      int number = i;
      ObjLongConsumer<Value> into = (value, count) -> add(number, value, count, growth);
      switch (facets.get(i)) {
        case Facet.Values facet -> countValues(facet, values, slice, matches, into);
        case Facet.Ranges facet -> countRanges(facet, values.column(), slice, matches, into);
      }
    }
    growth.flush();
  }

  private void add(int facet, Value value, long count, BatchedMeter growth) {
    Map<Value, Long> sums = counts.get(facet);
    if (sums.merge(value, count, Long::sum) == count) {
      AnswerSize.checkValues(facets.get(facet), sums.size());
      growth.add(AnswerSize.ofCounted(value));
    }
  }

  private static void countValues(
      Facet facet, FieldValues values, Slice slice, long[] matches, ObjLongConsumer<Value> into) {
    Column column = values.column();
    long[] small = slice.track().clearedWords(SMALL_VALUES);
    Map<Long, Long> large = new HashMap<>();
    for (int index = 0; index < slice.runCount(); index++) {
      for (long rest = matches[index]; rest != 0; rest &= rest - 1) {
        int document = (slice.firstRun() + index) << Runs.SHIFT | Long.numberOfTrailingZeros(rest);
        for (int at = column.start(document), end = column.start(document + 1); at < end; at++) {
          long value = column.value(at);
          if (value >= 0 && value < SMALL_VALUES) {
            small[(int) value]++;
          } else {
            large.merge(value, 1L, Long::sum);
            AnswerSize.checkValues(facet, large.size());
          }
        }
      }
    }
    for (int value = 0; value < SMALL_VALUES; value++) {
      if (small[value] > 0) {
        into.accept(values.decode(value), small[value]);
      }
    }
    large.forEach((value, count) -> into.accept(values.decode(value), count));
  }

  private static void countRanges(
      Facet.Ranges facet, Column column, Slice slice, long[] matches, ObjLongConsumer<Value> into) {
    for (int i = 0; i < facet.ranges().size(); i++) {
      Query.Range range = facet.ranges().get(i);
      long count = 0;
      for (int index = 0; index < slice.runCount(); index++) {
        count +=
            Long.bitCount(
                column.within(
                    slice.firstRun() + index, matches[index], range.lower(), range.upper()));
      }
      if (count > 0) {
        into.accept(new Value.Number(i), count);
      }
    }
  }
}
