package dev.superstep.node.solver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The order in which operations take effect. Not thread-safe: the schedule's lock guards it.
 *
 * <p>A write that arrives behind waiting reads is held at the door, so that several writes enter
 * together and share a step. Held writes enter, in their own order, when the queue runs empty or
 * when the first has waited for the write delay. None of them is acknowledged yet, so the reads
 * that overtake them miss nothing that their callers could know of.
 */
final class InputQueue {
  /** Ends a step once it holds this many documents, so that waiting scans get a turn. */
  private static final int STEP_DOCUMENTS = 256;

  private final ArrayDeque<Operation> queue = new ArrayDeque<>();
  private final ArrayDeque<Operation> held = new ArrayDeque<>();
  private final long writeDelayNanos;
  private final LongSupplier clock;
  private long heldSince;

  InputQueue(long writeDelayNanos, LongSupplier clock) {
    this.writeDelayNanos = writeDelayNanos;
    this.clock = clock;
  }

  void add(Operation operation) {
    if (operation instanceof Read) {
      if (!held.isEmpty() && clock.getAsLong() - heldSince >= writeDelayNanos) {
        admitHeld();
      }
      queue.add(operation);
    } else if (!held.isEmpty()) {
      held.add(operation);
    } else if (queue.peekLast() instanceof Read) {
      heldSince = clock.getAsLong();
      held.add(operation);
    } else {
      queue.add(operation);
    }
  }

  @Nullable Operation head() {
    if (queue.isEmpty()) {
      admitHeld();
    }
    return queue.peek();
  }

  int size() {
    return queue.size();
  }

  void removeHead() {
    queue.remove();
  }

  /** Moves up to {@code limit} reads from the head into {@code run}. */
  @SuppressWarnings("unchecked") // Solver.submit takes only reads of its own fast track type.
  <F> void takeReads(int limit, List<Read<F>> run) {
    while (run.size() < limit && queue.peek() instanceof Read) {
      run.add((Read<F>) queue.remove());
    }
  }

  /** Removes the writes at the head that make up one step. */
  List<Write> takeWrites() {
    List<Write> writes = new ArrayList<>();
    int documents = 0;
    while (documents < STEP_DOCUMENTS && head() instanceof Write write) {
      queue.remove();
      writes.add(write);
      documents += Math.max(1, write.size());
    }
    return writes;
  }

  private void admitHeld() {
    while (!held.isEmpty()) {
      queue.add(held.remove());
    }
  }
}
