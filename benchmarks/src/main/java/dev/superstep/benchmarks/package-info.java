/**
 * The {@code bench} command: Superstep beside its peers, in one run.
 *
 * <p>Each benchmark is a package with a {@link dev.superstep.benchmarks.frame.Benchmark} in it, and
 * {@link dev.superstep.benchmarks.frame} holds what they share. They report ratios, since times
 * mean little away from the machine that measured them, and they check the answers they time.
 */
@NullMarked
package dev.superstep.benchmarks;

import org.jspecify.annotations.NullMarked;
