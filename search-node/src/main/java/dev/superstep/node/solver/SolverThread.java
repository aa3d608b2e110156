package dev.superstep.node.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of the solver's threads: takes turns from the schedule and carries them out. */
final class SolverThread<F> extends Thread {
  private static final Logger LOG = LoggerFactory.getLogger(SolverThread.class);

  /** What the threads of one solver have in common. */
  record Context<F>(
      SolverSettings settings,
      Schedule<F> schedule,
      ObliviousBarrier barrier,
      Executor loader,
      LongSupplier clock,
      SolverMetrics metrics) {}

  private final int index;
  private final F fastTrack;
  private final Context<F> context;
  private final Schedule<F> schedule;
  private final long quantumNanos;
  private final List<Read<F>> reads = new ArrayList<>();

  private volatile boolean woken;
  private volatile boolean spinning;
  private boolean merged;
  private int finishedReads;

  SolverThread(int index, F fastTrack, Context<F> context) {
    super("solver-" + index);
    this.index = index;
    this.fastTrack = fastTrack;
    this.context = context;
    schedule = context.schedule();
    quantumNanos = context.settings().quantum().toNanos();
    setDaemon(true);
  }

  @Override
  public void run() {
    Turn turn = Turn.Signal.PARK;
    while (turn != Turn.Signal.EXIT) {
      turn = schedule.next(this, turn, finishedReads);
      finishedReads = 0;
      try {
        take(turn);
      } catch (Throwable thrown) {
        // A thread that died in its turn would keep all the others out for ever.
        LOG.error("An operation threw while it was being told of a failure", thrown);
      }
    }
  }

  int index() {
    return index;
  }

  F fastTrack() {
    return fastTrack;
  }

  /** The run that the schedule fills for a {@code READ} turn. */
  List<Read<F>> reads() {
    return reads;
  }

  boolean isSpinning() {
    return spinning;
  }

  /** Arms the wake-up, and returns whether the thread has merged since it last rested. */
  boolean prepareToRest() {
    woken = false;
    boolean hasMerged = merged;
    merged = false;
    return hasMerged;
  }

  void wake() {
    woken = true;
    if (!spinning) {
      LockSupport.unpark(this);
    }
  }

  @SuppressWarnings("unchecked") // The schedule holds only scans of this solver's fast track type.
  private void take(Turn turn) {
    switch (turn) {
      case Turn.Signal.READ -> solveRun();
      case Turn.Signal.WAIT -> spinThenPark();
      case Turn.Signal.PARK -> park();
      case Turn.Signal.EXIT -> {}
      case Turn.Help help -> help(help);
      case RunningScan<?> scan -> merge((RunningScan<F>) scan, now() + quantumNanos, true);
      case WriteStep step -> lead(step);
      case ExclusiveTask task -> runAlone(task);
    }
  }

  private void solveRun() {
    context.metrics().reads.inc(reads.size());
    long runDeadline = now() + quantumNanos;
    try {
      for (Read<F> read : reads) {
        solve(read, runDeadline);
      }
    } finally {
      reads.clear();
    }
  }

  /** The costly reads of a run share one quantum, so the cheap ones never wait for more. */
  private void solve(Read<F> read, long runDeadline) {
    Scan<F> scan;
    try {
      scan = read.begin();
    } catch (Throwable thrown) {
      finishedReads++;
      read.fail(thrown);
      return;
    }
    if (scan == null) {
      finishedReads++;
      return;
    }
    RunningScan<F> running = new RunningScan<>(read, scan, context.clock());
    boolean costly = false;
    try {
      costly = scan.cost() >= context.settings().sharedCost();
      if (costly && schedule.hasIdleThread()) {
        scan.divide(schedule.threads());
      }
      if (!scan.resident()) {
        sendToLoader(running);
        return;
      }
    } catch (Throwable thrown) {
      running.stop(thrown);
    }
    long now = now();
    if (!costly) {
      merge(running, now + quantumNanos, false);
    } else if (now - runDeadline < 0) {
      merge(running, runDeadline, true);
    } else {
      schedule.pause(running);
    }
  }

  private void sendToLoader(RunningScan<F> scan) {
    context.metrics().loadedReads.inc();
    context
        .loader()
        .execute(
            () -> {
              scan.load();
              schedule.pause(scan);
            });
  }

  /** Runs one quantum of the scan as its merger. */
  private void merge(RunningScan<F> scan, long deadline, boolean worthSharing) {
    scan.startQuantum(index, deadline);
    if (worthSharing && schedule.threads() > 1) {
      schedule.open(scan);
      scan.advance(0, fastTrack);
      int helpers = schedule.shut(scan);
      context.barrier().await(index, helpers);
      merged = true;
      if (helpers > 0) {
        context.metrics().sharedQuanta.inc();
      }
    } else {
      scan.advance(0, fastTrack);
    }
    if (scan.isOver()) {
      finishedReads++;
      scan.finish();
    } else {
      context.metrics().pausedQuanta.inc();
      schedule.pause(scan);
    }
  }

  private void help(Turn.Help help) {
    try {
      help.work().run();
    } finally {
      context.barrier().arrive(help.leader());
    }
  }

  private void lead(WriteStep step) {
    context.metrics().writeSteps.inc();
    context.metrics().writes.inc(step.size());
    schedule.open(step, step.apply());
    int ownShares = 0;
    for (int share = 0; share >= 0; share = schedule.claimShare(step)) {
      step.updateTerms(share);
      ownShares++;
    }
    // The schedule gives the helpers nothing else until this turn ends: a full barrier.
    context.barrier().await(index, step.shares() - ownShares);
    step.finish();
  }

  private static void runAlone(ExclusiveTask task) {
    try {
      task.task().run();
    } catch (Throwable thrown) {
      task.fail(thrown);
    }
  }

  private void spinThenPark() {
    spinning = true;
    Spin.until(() -> woken);
    spinning = false;
    park();
  }

  private void park() {
    while (!woken) {
      // An interrupt left behind by a callback would turn parking into spinning.
      Thread.interrupted();
      LockSupport.park(this);
    }
  }

  private long now() {
    return context.clock().getAsLong();
  }
}
