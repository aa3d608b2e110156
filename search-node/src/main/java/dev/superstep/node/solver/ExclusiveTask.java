package dev.superstep.node.solver;

import java.util.function.Consumer;

/** A task that runs between steps, with every other thread kept out. */
record ExclusiveTask(Runnable task, Consumer<Throwable> onFailure) implements Operation, Turn {
  @Override
  public void fail(Throwable cause) {
    onFailure.accept(cause);
  }
}
