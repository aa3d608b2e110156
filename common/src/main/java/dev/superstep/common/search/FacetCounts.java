package dev.superstep.common.search;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

/** Every key of a {@link Facet} with a count above zero, so that sums over shards are exact. */
public record FacetCounts(Map<Value, Long> counts) {
  public FacetCounts {
    // Not Map.copyOf: its linear probing crawls on many keys with neighbouring hash codes.
    counts = Collections.unmodifiableMap(new HashMap<>(counts));
  }

  public FacetCounts plus(FacetCounts other) {
    Map<Value, Long> sum = new HashMap<>(counts);
    other.counts.forEach((value, count) -> sum.merge(value, count, Long::sum));
    return new FacetCounts(sum);
  }
}
