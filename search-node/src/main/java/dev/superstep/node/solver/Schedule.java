package dev.superstep.node.solver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Decides which thread does what, and keeps readers and writers apart. */
final class Schedule<F> {
  /*
   * One monitor guards everything here. It is held only for a few field updates, once to submit an
   * operation and once a turn; a monitor rather than a ReentrantLock because it spins before it
   * parks. Threads are woken after it is released.
   *
   * Invariants:
   *  - While `writing`, `readers` is 0. A helper is not counted: its leader outlasts it.
   *  - Reads leave the queue only from its head, so none passes a write that is in the queue.
   *  - If a turn could be taken and a thread is idle, some thread is on its way to next(). Whoever
   *    makes work wakes one thread, and a thread that leaves work behind wakes one more.
   *  - The ring of paused scans and the input queue take turns, so neither starves the other.
   */

  /** Bounds how many reads can be stuck in one thread's run while other threads are free. */
  private static final int RUN_LIMIT = 16;

  /** From this many term updates a step is worth waking a parked thread for. */
  private static final long WAKING_TERM_UPDATES = 256;

  /** From this many it is worth sharing with a thread that is still spinning. */
  private static final long SHARED_TERM_UPDATES = 32;

  enum Admission {
    ACCEPTED,
    FULL,
    CLOSED
  }

  private final int capacity;
  private final InputQueue input;
  private final ArrayDeque<RunningScan<F>> ring = new ArrayDeque<>();
  private final List<RunningScan<F>> openScans = new ArrayList<>();
  private final ArrayDeque<SolverThread<F>> idle = new ArrayDeque<>();
  private final BitSet living = new BitSet();

  private volatile int threads;
  private @Nullable WriteStep openStep;
  private int unfinishedReads;
  private int readers;
  private boolean writing;
  private boolean ringIsDue;
  private boolean closed;

  Schedule(SolverSettings settings, LongSupplier clock) {
    capacity = settings.capacity();
    input = new InputQueue(settings.writeDelay().toNanos(), clock);
  }

  Admission submit(Operation operation) {
    SolverThread<F> woken;
    synchronized (this) {
      if (closed) {
        return Admission.CLOSED;
      }
      if (operation instanceof Read) {
        if (unfinishedReads >= capacity) {
          return Admission.FULL;
        }
        unfinishedReads++;
      }
      input.add(operation);
      woken = threadForSpareWork();
    }
    wake(woken);
    return Admission.ACCEPTED;
  }

  /** Ends the thread's last turn and gives it the next. */
  Turn next(SolverThread<F> thread, Turn last, int finishedReads) {
    Turn turn;
    SolverThread<F> woken;
    synchronized (this) {
      unfinishedReads -= finishedReads;
      if (last == Turn.Signal.READ || last instanceof RunningScan) {
        readers--;
      } else if (last instanceof WriteStep || last instanceof ExclusiveTask) {
        writing = false;
      }
      if (thread.index() >= threads || isDrained()) {
        living.clear(thread.index());
        turn = Turn.Signal.EXIT;
      } else {
        turn = choose(thread);
      }
      if (turn == Turn.Signal.WAIT || turn == Turn.Signal.PARK) {
        rest(thread);
        return turn;
      }
      woken = isDrained() ? idle.poll() : threadForSpareWork();
    }
    wake(woken);
    return turn;
  }

  /** Puts a scan at the back of the ring. */
  void pause(RunningScan<F> scan) {
    SolverThread<F> woken;
    synchronized (this) {
      ring.add(scan);
      woken = threadForSpareWork();
    }
    wake(woken);
  }

  /** Lets other threads join the scan's present quantum. */
  void open(RunningScan<F> scan) {
    SolverThread<F> woken;
    synchronized (this) {
      openScans.add(scan);
      woken = threadForSpareWork();
    }
    wake(woken);
  }

  /** Lets no more threads join, and returns how many have. */
  synchronized int shut(RunningScan<F> scan) {
    openScans.remove(scan);
    return scan.helpers();
  }

  /** Divides the step's terms among the threads, if that is likely to pay. */
  void open(WriteStep step, long termUpdates) {
    SolverThread<F> woken;
    synchronized (this) {
      SolverThread<F> first = idle.peek();
      boolean awake = first == null || first.isSpinning();
      if (termUpdates >= (awake ? SHARED_TERM_UPDATES : WAKING_TERM_UPDATES)) {
        step.divide(threads);
      }
      step.claim();
      openStep = step;
      woken = threadForSpareWork();
    }
    wake(woken);
  }

  /** Gives the leader a share that no helper has come for, or -1. */
  synchronized int claimShare(WriteStep step) {
    if (step.wantsHelp()) {
      return step.claim();
    }
    openStep = null;
    return -1;
  }

  int threads() {
    return threads;
  }

  synchronized boolean hasIdleThread() {
    return !idle.isEmpty();
  }

  synchronized int unfinishedReads() {
    return unfinishedReads;
  }

  /**
   * Sets the thread count. Surplus threads leave after their present turn.
   *
   * @return the numbers of the threads that the caller must start
   */
  synchronized BitSet resize(int count) {
    BitSet missing = new BitSet();
    if (!closed) {
      threads = count;
      missing.set(0, count);
      missing.andNot(living);
      living.or(missing);
      wakeAll();
    }
    return missing;
  }

  /** Refuses further operations. The threads leave once the accepted ones are done. */
  synchronized void close() {
    closed = true;
    wakeAll();
  }

  private Turn choose(SolverThread<F> thread) {
    if (writing) {
      return openStep != null && openStep.wantsHelp() ? openStep.join() : Turn.Signal.WAIT;
    }
    Operation head = input.head();
    if (ringGoesBefore(head)) {
      ringIsDue = false;
      readers++;
      return ring.remove();
    }
    if (head instanceof Read) {
      // Runs shrink with the queue, so that the threads reach the next write together.
      int share = threads == 1 ? RUN_LIMIT : input.size() / (2 * threads);
      input.takeReads(Math.clamp(share, 1, RUN_LIMIT), thread.reads());
      ringIsDue = true;
      readers++;
      return Turn.Signal.READ;
    }
    if (head != null && readers == 0) {
      ringIsDue = true;
      writing = true;
      if (head instanceof ExclusiveTask task) {
        input.removeHead();
        return task;
      }
      return new WriteStep(input.takeWrites(), thread.index());
    }
    RunningScan<F> scan = scanWantingHelp();
    if (scan != null) {
      return scan.join(thread.fastTrack());
    }
    return head != null || !openScans.isEmpty() ? Turn.Signal.WAIT : Turn.Signal.PARK;
  }

  /** Takes a thread off the idle list if {@link #choose} would have something for it. */
  private @Nullable SolverThread<F> threadForSpareWork() {
    if (idle.isEmpty()) {
      return null;
    }
    if (writing) {
      return openStep != null && openStep.wantsHelp() ? idle.poll() : null;
    }
    Operation head = input.head();
    boolean spare =
        ringGoesBefore(head)
            || head instanceof Read
            || (head != null && readers == 0)
            || scanWantingHelp() != null;
    return spare ? idle.poll() : null;
  }

  private boolean ringGoesBefore(@Nullable Operation head) {
    return !ring.isEmpty() && (ringIsDue || head == null);
  }

  private @Nullable RunningScan<F> scanWantingHelp() {
    for (RunningScan<F> scan : openScans) {
      if (scan.wantsHelp()) {
        return scan;
      }
    }
    return null;
  }

  private boolean isDrained() {
    return closed && unfinishedReads == 0 && !writing && input.head() == null;
  }

  /**
   * The thread that rested last is woken first, since its cache is warm and it may be spinning. A
   * thread that has just merged goes to the back instead, which passes the role on.
   */
  private void rest(SolverThread<F> thread) {
    if (thread.prepareToRest()) {
      idle.addLast(thread);
    } else {
      idle.addFirst(thread);
    }
  }

  private void wakeAll() {
    while (!idle.isEmpty()) {
      idle.remove().wake();
    }
  }

  private void wake(@Nullable SolverThread<F> thread) {
    if (thread != null) {
      thread.wake();
    }
  }
}
