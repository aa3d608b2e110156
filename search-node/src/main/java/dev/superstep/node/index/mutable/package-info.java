/**
 * The part of a shard that takes writes and is searchable at once.
 *
 * <p>Terms are spread over stripes by their hash. In a write step each solver thread owns some of
 * the stripes, so lists are extended side by side with no locks. Everything is only ever appended:
 * a search that knows how many documents there were when it began can ignore what came since.
 */
@NullMarked
package dev.superstep.node.index.mutable;

import org.jspecify.annotations.NullMarked;
