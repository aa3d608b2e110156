/**
 * A JMH benchmark of the Q-Tree beside the two things it replaces: a scan, and a balanced interval
 * tree behind one lock. {@code bin/bench cache --only qtree} runs it.
 */
@NullMarked
package dev.superstep.benchmarks.intervals;

import org.jspecify.annotations.NullMarked;
