package dev.superstep.node.resultcache;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.search.Facet;
import dev.superstep.common.search.FacetCounts;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.Value;
import dev.superstep.node.search.AnswerSize;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An entry's count and facets. */
final class Tallies {
  private final List<Facet> facets;
  private long matches;
  private List<FacetCounts> counts;

  /** Per facet, the changes not yet in {@link #counts}: a write should not copy a large facet. */
  private List<Map<Value, Long>> pending = List.of();

  private long bytes;

  Tallies(List<Facet> facets, ShardAnswer answer) {
    this.facets = facets;
    this.matches = answer.total();
    this.counts = answer.facets();
    this.bytes = AnswerSize.of(counts);
  }

  /** Counts a match in (1) or out (-1). */
  void count(AnalyzedDocument document, long change) {
    matches += change;
    if (pending.size() < facets.size()) {
      pending = facets.stream().<Map<Value, Long>>map(_ -> new HashMap<>()).toList();
    }
    for (int i = 0; i < facets.size(); i++) {
      for (Value value : facets.get(i).keysOf(document)) {
        if (!pending.get(i).containsKey(value)) {
          bytes += AnswerSize.ofCounted(value);
        }
        pending.get(i).merge(value, change, Long::sum);
      }
    }
  }

  /** Meaningful only if the query asked for a count. */
  long matches() {
    return matches;
  }

  List<FacetCounts> facets() {
    if (!pending.isEmpty()) {
      List<FacetCounts> settled = new ArrayList<>();
      for (int i = 0; i < facets.size(); i++) {
        Map<Value, Long> sum = new HashMap<>(counts.get(i).counts());
        pending.get(i).forEach((value, change) -> sum.merge(value, change, Long::sum));
        sum.values().removeIf(count -> count == 0);
        settled.add(new FacetCounts(sum));
      }
      counts = List.copyOf(settled);
      pending = List.of();
      bytes = AnswerSize.of(counts);
    }
    return counts;
  }

  long bytes() {
    return bytes;
  }
}
