/**
 * {@code bin/bench cache}: what routing and the caches gain, and what they cost.
 *
 * <p>The benchmark is a list of {@link dev.superstep.benchmarks.cache.Section}s. Hit rates come
 * from seeded traffic and do not depend on the machine; only the sections that say so take times.
 */
@NullMarked
package dev.superstep.benchmarks.cache;

import org.jspecify.annotations.NullMarked;
