package dev.superstep.node.solver;

/** What the schedule tells a thread to do next. */
sealed interface Turn permits Turn.Signal, Turn.Help, RunningScan, WriteStep, ExclusiveTask {
  /** The turns that need no data beyond the thread's own. */
  enum Signal implements Turn {
    /** Solve the reads that the schedule put in the thread's run. */
    READ,
    /** Another thread is in the way and will soon be done. */
    WAIT,
    /** There is nothing to do. */
    PARK,
    EXIT
  }

  /** Work on something that another thread leads, then raise that thread's counter. */
  record Help(Runnable work, int leader) implements Turn {}
}
