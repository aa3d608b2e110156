/**
 * Seeded inputs and two oracles, shared with the tests of the other modules.
 *
 * <p>{@link dev.superstep.common.testing.BruteForceShard} scores every document and must be met to
 * the bit. {@link dev.superstep.common.testing.LuceneOracle} shares none of our indexing or scoring
 * and must be met to within the rounding of the weights.
 */
@NullMarked
package dev.superstep.common.testing;

import org.jspecify.annotations.NullMarked;
