/**
 * One shard on one solver thread against Lucene on one thread: {@code bench engine} on an index at
 * rest, and {@code bench live} while it is written to.
 *
 * <p>Superstep's side goes through the solver's queue, the statistics and the block cache, as on a
 * node; only the result cache is off. Each operation is submitted by the completion of the one
 * before it, so the one solver thread is all that runs. Queries are built beforehand on both sides,
 * and neither fetches documents.
 */
@NullMarked
package dev.superstep.benchmarks.engine;

import org.jspecify.annotations.NullMarked;
