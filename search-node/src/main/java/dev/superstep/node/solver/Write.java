package dev.superstep.node.solver;

/** An operation that changes a {@link WriteTarget}. Neighbouring writes share one step. */
public non-sealed interface Write extends Operation {
  WriteTarget target();

  /** The number of documents written, by which the solver bounds the length of a step. */
  int size();

  /**
   * Does the part that must happen in order, and leaves the term updates with the target.
   *
   * @return about how many term updates it left
   */
  int apply();

  /** Acknowledges the write. Called in queue order, before any later read begins. */
  void complete();
}
