package dev.superstep.node.shard;

import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts asynchronous actions in order, each when the one before has ended. It has no thread of its
 * own. It loops where a chain of futures would recurse, so a long backlog cannot overflow the
 * stack.
 */
final class Sequencer {
  private final ArrayDeque<Supplier<CompletableFuture<?>>> waiting = new ArrayDeque<>();
  private boolean busy;

  /** The action reports its failures through its future, and never throws. */
  void add(Supplier<CompletableFuture<?>> action) {
    synchronized (this) {
      waiting.add(action);
      if (busy) {
        return;
      }
      busy = true;
    }
    drain();
  }

  private void drain() {
    for (var action = next(); action != null; action = next()) {
      CompletableFuture<?> running = action.get();
      if (!running.isDone()) {
        var _ = running.whenComplete((_, _) -> drain());
        return;
      }
    }
  }

  private synchronized @Nullable Supplier<CompletableFuture<?>> next() {
    busy = !waiting.isEmpty();
    return waiting.poll();
  }
}
