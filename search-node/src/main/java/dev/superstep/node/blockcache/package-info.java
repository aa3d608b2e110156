/**
 * The posting block cache: hot blocks in their decoded form, off the heap.
 *
 * <p>A search asks {@link dev.superstep.node.blockcache.BlockCache} for each of its lists, reads
 * blocks into its fast track, and offers those that it had to decode itself. Segments never change
 * and list keys are never reused, so nothing needs invalidating.
 *
 * <p>The memory ({@code Region}) is an array of equal slots, one block each. The {@code Directory}
 * finds a list's {@code BlockTable}, which finds a block's slot. A {@link
 * dev.superstep.node.blockcache.TournamentQueue} over a range of slots (a {@code Partition}) names
 * the next victim and guards blocks in use. A {@link dev.superstep.node.blockcache.Policy} is only
 * a way to compute priorities: one for each access to a list, which its blocks take as they are
 * read. Static-dynamic adds a second partition, ordered by the {@code FrequencySketch}.
 */
@NullMarked
package dev.superstep.node.blockcache;

import org.jspecify.annotations.NullMarked;
