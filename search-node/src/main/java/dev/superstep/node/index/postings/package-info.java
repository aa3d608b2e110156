/**
 * For one term: the documents that hold it, how often, and where.
 *
 * <p>Document numbers are cut into aligned <em>runs</em> of 64, so that one long says which
 * documents of a run hold a term. A list takes one of three forms.
 *
 * <ul>
 *   <li>{@link dev.superstep.node.index.postings.DenseList}: a frequent term in a segment. It is
 *       stored by run, with a score bound for each, and is searched where it lies.
 *   <li>{@link dev.superstep.node.index.postings.PackedList}: any other term in a segment. It is
 *       stored in compressed blocks of 128 postings, which the block cache keeps decoded.
 *   <li>{@link dev.superstep.node.index.postings.GrowingList}: a term of the mutable part.
 * </ul>
 *
 * <pre>
 * list:      varint (size * 2 + dense) | varint bytes of body | varint bytes of positions | body | positions
 * dense:     byte bound... | long word... | int rank...   (one of each a run)
 *            int first occurrence...                      (one for 16 postings)
 *            packed (frequency - 1)...
 * packed:    (int last document | int offset | int first occurrence)...   (absent for one block)
 *            (packed document gaps | packed (frequency - 1))...
 * positions: varint chunks | int offset... (from the second) | (packed gaps, 128 a chunk)...
 * </pre>
 *
 * "Packed" is one byte of bit width and then the values. An <em>occurrence</em> is an index into
 * all of a term's positions; gaps start again with each document.
 */
@NullMarked
package dev.superstep.node.index.postings;

import org.jspecify.annotations.NullMarked;
