/** What all benchmarks share: their options, their input, the way they time, and their report. */
@NullMarked
package dev.superstep.benchmarks.frame;

import org.jspecify.annotations.NullMarked;
