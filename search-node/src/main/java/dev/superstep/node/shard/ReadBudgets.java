package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget;
import java.util.function.Function;

/**
 * The heap that the reads of a node's shards share.
 *
 * @param answers documents, terms, hits and facet counts, until they have left the node
 * @param searches what searches work with: the documents that prefixes match, and the best so far
 * @param deletes the same for deletes by query, so that searches cannot hold up the log
 */
record ReadBudgets(MemoryBudget answers, MemoryBudget searches, MemoryBudget deletes) {
  /** Reads up to this size are never refused: their number bounds them. */
  private static final int FREE_BYTES = 16 << 10;

  static ReadBudgets of(long limit) {
    return new ReadBudgets(
        budget(limit, "documents, terms, hits and facets in answers", CrowdedOutException::new),
        budget(
            limit,
            "prefixes and keyword ranges",
            message -> new SuperstepException(Code.RESOURCE_EXHAUSTED, message)),
        new MemoryBudget(limit / 4));
  }

  private static MemoryBudget budget(
      long limit, String purpose, Function<String, SuperstepException> overloaded) {
    String bound = "the limit of %d MB for %s".formatted(limit >> 20, purpose);
    return new MemoryBudget(
        limit,
        FREE_BYTES,
        wanted ->
            wanted - FREE_BYTES > limit
                ? SuperstepException.invalid(
                    "one shard needs more than " + bound + "; ask for less")
                : overloaded.apply("the node is overloaded: it has reached " + bound));
  }
}
