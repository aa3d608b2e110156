package dev.superstep.node.solver;

import com.codahale.metrics.Gauge;
import com.codahale.metrics.MetricRegistry;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Runs reads and writes as if one by one, in the order of one input queue.
 *
 * <p>Submitting never blocks and never runs the operation, so an operation may submit another.
 * Operations run on the solver's threads and must not block them.
 *
 * @param <F> the fast track: the private buffer of one solver thread
 */
public final class Solver<F> implements AutoCloseable {
  /** Enough to keep a solid-state disk busy. They start when first needed. */
  private static final int LOADER_THREADS = 8;

  private final Supplier<F> fastTracks;
  private final Schedule<F> schedule;
  private final SolverThread.Context<F> context;
  private final List<Thread> started = new ArrayList<>();

  /** Its queue is the second queue: that of the scans that wait for the disk. */
  private final ExecutorService loader =
      Executors.newFixedThreadPool(
          LOADER_THREADS, Thread.ofPlatform().daemon().name("solver-loader-", 0).factory());

  /**
   * Starts the threads.
   *
   * @param fastTracks makes the private buffer of each thread
   * @param clock nanoseconds from any origin, for quanta and the write delay
   */
  public Solver(
      SolverSettings settings,
      Supplier<F> fastTracks,
      LongSupplier clock,
      MetricRegistry registry) {
    this.fastTracks = fastTracks;
    schedule = new Schedule<>(settings, clock);
    context =
        new SolverThread.Context<>(
            settings,
            schedule,
            new ObliviousBarrier(SolverSettings.MAX_THREADS),
            loader,
            clock,
            new SolverMetrics(registry));
    registry.<Gauge<Integer>>gauge("solver.threads", () -> schedule::threads);
    registry.<Gauge<Integer>>gauge("solver.reads.waiting", () -> schedule::unfinishedReads);
    setThreads(settings.threads());
  }

  /** Queues a read, or fails it at once with {@code RESOURCE_EXHAUSTED} if the queue is full. */
  public void submit(Read<F> read) {
    enqueue(read);
  }

  /** Queues a write. A full queue never refuses one: it is already committed. */
  public void submit(Write write) {
    enqueue(write);
  }

  /** Queues a task that runs with nothing beside it, in order with the writes. */
  public void runAlone(Runnable task, Consumer<Throwable> onFailure) {
    enqueue(new ExclusiveTask(task, onFailure));
  }

  /** Changes the thread count. A thread that is no longer needed finishes its turn first. */
  public synchronized void setThreads(int threads) {
    SolverSettings.checkThreads(threads);
    started.removeIf(thread -> !thread.isAlive());
    for (int index : schedule.resize(threads).stream().toArray()) {
      Thread thread = new SolverThread<>(index, fastTracks.get(), context);
      started.add(thread);
      thread.start();
    }
  }

  public int threads() {
    return schedule.threads();
  }

  /** The number of reads that are queued or under way. */
  public int waitingReads() {
    return schedule.unfinishedReads();
  }

  /** Refuses further operations with {@code UNAVAILABLE}, and waits for the accepted ones. */
  @Override
  public synchronized void close() {
    schedule.close();
    started.forEach(Uninterruptibles::joinUninterruptibly);
    loader.close();
  }

  private void enqueue(Operation operation) {
    switch (schedule.submit(operation)) {
      case ACCEPTED -> {}
      case FULL -> {
        context.metrics().refusedReads.inc();
        operation.fail(
            new SuperstepException(
                Code.RESOURCE_EXHAUSTED,
                "the node is overloaded: its queue of "
                    + context.settings().capacity()
                    + " reads is full"));
      }
      case CLOSED ->
          operation.fail(new SuperstepException(Code.UNAVAILABLE, "the node is shutting down"));
    }
  }
}
