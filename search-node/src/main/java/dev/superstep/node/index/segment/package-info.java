/**
 * Immutable parts of a shard, one memory-mapped file each.
 *
 * <p>{@link dev.superstep.node.index.segment.SegmentWriter} makes a segment from other parts: a
 * flush gives it one frozen part, a merge several segments. Documents keep their order, so a
 * document's number also says when it was written, and breaks ties. The file's sections are laid
 * out by the packages beside this one:
 *
 * <pre>
 * ids (string table) | sequence - number, version (columns) | stored documents
 * for each text or keyword field: a length byte a document | terms (string table) with their postings
 *                                 | for a keyword, its column
 * for each other field: its column
 * contents (the file's root): the names, offsets and widths of all that, in the same order
 * </pre>
 */
@NullMarked
package dev.superstep.node.index.segment;

import org.jspecify.annotations.NullMarked;
