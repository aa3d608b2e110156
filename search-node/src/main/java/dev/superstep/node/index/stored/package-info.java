/**
 * Documents as they were given, compressed in small blocks so that fetching one is quick.
 *
 * <pre>
 * blocks: zstd frames with checksums, each of (varint schema size | varint length | JSON)...
 * table:  (int first document | int bytes when decompressed | long offset)... and one entry for the end
 * </pre>
 */
@NullMarked
package dev.superstep.node.index.stored;

import org.jspecify.annotations.NullMarked;
