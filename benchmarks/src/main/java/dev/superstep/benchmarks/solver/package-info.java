/**
 * {@code bench solver}: the BP solver beside other ways to run reads and writes on several cores.
 *
 * <p>The {@code engine} rows use the real index. Its reads cannot run beside a write under term
 * locks alone, so the rivals that lock terms meet the solver on a {@code ListStore}: plain term
 * lists on which all four run the very same code, and differ only in their scheduling.
 */
@NullMarked
package dev.superstep.benchmarks.solver;

import org.jspecify.annotations.NullMarked;
