/**
 * How can an answer stay cached while documents are written, and still never be stale?
 *
 * <p>A node has one {@link dev.superstep.node.resultcache.ResultCache}, and each shard a view of
 * it, {@link dev.superstep.node.resultcache.ShardResults}. A search first asks the view, and either
 * gets its answer or is told what to solve. Every write step tells the view what it adds and
 * removes, and has it update the entries before the step ends.
 *
 * <p>An {@code Entry} is kept equal to what solving its query would give under the weights that it
 * was first solved with. Its {@code RankedHits} are all the matches down to a <em>floor</em>; a
 * write inserts or removes a hit, and adjusts the {@code Tallies} of counts and facets. When a
 * search brings other weights, the {@code Rescorer} ranks the hits again and proves how many of
 * them no document below the floor can overtake.
 *
 * <p>A write must find the few entries that it can change among very many. {@code Triggers} states
 * what a document needs in order to matter to an entry, and the {@code Watchlist} files that in the
 * {@code TermIndex} and in a Q-Tree per field.
 */
@NullMarked
package dev.superstep.node.resultcache;

import org.jspecify.annotations.NullMarked;
