/**
 * Values by document, for range filters, sorting and facets.
 *
 * <p>Every value is a long: a number in its sortable form, or the number of a keyword. A segment
 * keeps a {@link dev.superstep.node.index.columns.PackedColumn}:
 *
 * <pre>
 * starts: for each document and one more, the index of its first value, bit-packed
 *         (absent when every document has exactly one value)
 * values: each less the column's lowest, bit-packed
 * </pre>
 */
@NullMarked
package dev.superstep.node.index.columns;

import org.jspecify.annotations.NullMarked;
