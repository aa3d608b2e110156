package dev.superstep.node.solver;

/** The term lists that the writes of a step change. */
public interface WriteTarget {
  /** Updates the lists of the terms that belong to one share. Shares run side by side. */
  void updateTerms(int share, int shares);

  /** Ends the step on one thread, after every share is done. */
  void finishStep();
}
