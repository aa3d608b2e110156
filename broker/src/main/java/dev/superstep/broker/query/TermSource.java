package dev.superstep.broker.query;

import dev.superstep.common.search.TermLookup;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The terms of a whole collection. */
@FunctionalInterface
public interface TermSource {
  /** Every live term that fits, with its document frequency summed over the shards. */
  CompletableFuture<Map<String, Long>> terms(TermLookup lookup);
}
