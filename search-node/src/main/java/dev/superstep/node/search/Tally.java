package dev.superstep.node.search;

import dev.superstep.common.error.SuperstepException;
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

/** One thread's count of matches, in all and by facet. */
final class Tally {
  /** Exact facets send every value to the broker. */
  private static final int MAX_FACET_VALUES = 100_000;

  /** Values from zero up to this are counted in an array, which covers most keywords' numbers. */
  private static final int SMALL_VALUES = 1 << 12;

  private final List<Facet> facets;
  private final List<Map<Value, Long>> counts = new ArrayList<>();
  private long total;

  Tally(List<Facet> facets) {
    this.facets = facets;
    facets.forEach(_ -> counts.add(new HashMap<>()));
  }

  long total() {
    return total;
  }

  List<FacetCounts> facetCounts() {
    return counts.stream().map(FacetCounts::new).toList();
  }

  void count(Clause query, Slice slice) {
    long[] matches = slice.newDocumentSet();
    query.addMatches(slice, matches);
    total += slice.part().keepLive(slice.firstRun(), slice.runCount(), matches);
    for (int i = 0; i < facets.size(); i++) {
      FieldValues values = FieldValues.of(slice.part().part(), facets.get(i).field());
      switch (facets.get(i)) {
        case Facet.Values facet -> countValues(facet, values, slice, matches, counts.get(i));
        case Facet.Ranges facet ->
            countRanges(facet, values.column(), slice, matches, counts.get(i));
      }
    }
  }

  private static void countValues(
      Facet facet, FieldValues values, Slice slice, long[] matches, Map<Value, Long> into) {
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
          }
        }
      }
      checkSize(facet, large);
    }
    for (int value = 0; value < SMALL_VALUES; value++) {
      if (small[value] > 0) {
        into.merge(values.decode(value), small[value], Long::sum);
      }
    }
    large.forEach((value, count) -> into.merge(values.decode(value), count, Long::sum));
    checkSize(facet, into);
  }

  static void checkSize(Facet facet, Map<?, Long> counts) {
    if (counts.size() > MAX_FACET_VALUES) {
      throw SuperstepException.invalid(
          "the facet on %s has more than the limit of %d values in one shard; narrow the query, or count by ranges"
              .formatted(SuperstepException.quote(facet.field()), MAX_FACET_VALUES));
    }
  }

  private static void countRanges(
      Facet.Ranges facet, Column column, Slice slice, long[] matches, Map<Value, Long> into) {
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
        into.merge(new Value.Number(i), count, Long::sum);
      }
    }
  }
}
