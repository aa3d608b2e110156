/**
 * BM25, computed so that a score is the same float wherever it is computed.
 *
 * <p>Shards report {@link dev.superstep.common.ranking.Statistics} of their live documents. Their
 * sum is rounded into {@link dev.superstep.common.ranking.Weights}, which travel with the query.
 * From there the arithmetic is fixed: boosts multiply down from the root as floats, a leaf's weight
 * is boost times idf, its score is {@link dev.superstep.common.ranking.Bm25#score}, and the leaves
 * are summed as doubles. {@link dev.superstep.common.ranking.DocumentScorer} does this for one
 * document with no index, for the result cache and for {@code explain}.
 */
@NullMarked
package dev.superstep.common.ranking;

import org.jspecify.annotations.NullMarked;
