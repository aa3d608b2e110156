/**
 * The index of one shard.
 *
 * <p>Start at {@link dev.superstep.node.index.ShardIndex}. An index is a list of parts in the order
 * of writing. The last is {@linkplain dev.superstep.node.index.mutable mutable}; when it is large
 * enough it is frozen and flushed to a {@linkplain dev.superstep.node.index.segment segment}, and
 * neighbouring segments are merged. A delete sets a bit and subtracts the document's terms from the
 * statistics, so neither flushes nor merges change a score.
 *
 * <p>There are no locks here. The solver runs reads side by side and writes in steps of their own;
 * background work hands in its results as such a step. A search pins an {@link
 * dev.superstep.node.index.IndexView}, which later steps leave as it is.
 *
 * <p>Nor is there a log. An index is durable as of its last {@link
 * dev.superstep.node.index.Checkpoint}; its owner replays the writes since.
 */
@NullMarked
package dev.superstep.node.index;

import org.jspecify.annotations.NullMarked;
