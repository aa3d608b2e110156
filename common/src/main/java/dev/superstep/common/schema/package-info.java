/**
 * Which fields a collection indexes, and as what.
 *
 * <p>A {@link dev.superstep.common.schema.Schema} only grows, so its size names a version of it:
 * the first {@code n} fields are all that is needed to analyze an old document exactly as it was
 * indexed. Every type other than text and keyword is held as a long that sorts as the value does
 * ({@link dev.superstep.common.schema.SortableValues}), so the index knows only terms and longs.
 */
@NullMarked
package dev.superstep.common.schema;

import org.jspecify.annotations.NullMarked;
