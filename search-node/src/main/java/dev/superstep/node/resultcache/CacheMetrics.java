package dev.superstep.node.resultcache;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import dev.superstep.common.server.MetricNames;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The result cache's counters. */
final class CacheMetrics {
  final Counter hits;
  final Counter shared;
  final Counter rescorings;
  final Counter candidates;
  final Counter patches;
  final Counter invalidations;
  final Counter evictions;
  final Counter expirations;
  private final List<Counter> misses;

  CacheMetrics(MetricRegistry registry) {
    hits = registry.counter("result_cache.hits");
    shared = registry.counter("result_cache.shared");
    rescorings = registry.counter("result_cache.rescorings");
    candidates = registry.counter("result_cache.candidates");
    patches = registry.counter("result_cache.patches");
    invalidations = registry.counter("result_cache.invalidations");
    evictions = registry.counter("result_cache.evictions");
    expirations = registry.counter("result_cache.expirations");
    misses =
        Arrays.stream(Miss.values())
            .map(cause -> cause.name().toLowerCase(Locale.ROOT))
            .map(cause -> MetricNames.labelled("result_cache.misses", "cause", cause))
            .map(registry::counter)
            .toList();
  }

  void missed(Miss cause) {
    misses.get(cause.ordinal()).inc();
  }
}
