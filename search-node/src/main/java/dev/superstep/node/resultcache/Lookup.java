package dev.superstep.node.resultcache;

import dev.superstep.common.search.ShardAnswer;
import java.util.concurrent.CompletableFuture;

/** What the cache has to say about a search. */
public sealed interface Lookup permits Lookup.Found, Lookup.Shared, Flight {
  /** The answer is known. */
  record Found(ShardAnswer answer) implements Lookup {}

  /** The same search is being solved on the same documents. The future fails if that one does. */
  record Shared(CompletableFuture<ShardAnswer> answer) implements Lookup {}
}
