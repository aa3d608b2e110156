/**
 * What the mutable part and the segments of a shard have in common, so that searching and merging
 * treat them alike. A part numbers its documents from zero in the order they were written.
 */
@NullMarked
package dev.superstep.node.index.part;

import org.jspecify.annotations.NullMarked;
