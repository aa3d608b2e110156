package dev.superstep.node.solver;

/** Something that waits in the solver's input queue. */
public sealed interface Operation permits Read, Write, ExclusiveTask {
  /** Reports that the operation was refused, or that one of its methods threw. */
  void fail(Throwable cause);
}
