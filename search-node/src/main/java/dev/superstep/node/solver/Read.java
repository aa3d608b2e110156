package dev.superstep.node.solver;

import org.jspecify.annotations.Nullable;

/**
 * An operation that changes nothing, and so may run beside other reads.
 *
 * @param <F> the fast track: the private buffer of one solver thread
 */
public non-sealed interface Read<F> extends Operation {
  /**
   * Takes effect at this read's place in the order.
   *
   * @return the work that remains, or null if the read has already given its answer
   */
  @Nullable Scan<F> begin();
}
