package dev.superstep.node.solver;

/**
 * The work of a read, in slices that threads claim one at a time.
 *
 * <p>Write steps may run between slices, never beside one. A scan therefore pins the state it began
 * with. The solver ends every scan with exactly one call of {@link #finish} or {@link #abort}.
 *
 * @param <F> the fast track: the private buffer of one solver thread
 */
public interface Scan<F> {
  /** Estimates the work, in postings. */
  long cost();

  /** Tells whether the slices can run without waiting for the disk. */
  boolean resident();

  /** Brings the data into memory. Runs on a loader thread, beside anything else. */
  void load();

  /** Hints, before the first worker is made, that this many threads will share the slices. */
  void divide(int threads);

  /** Makes a worker with a local result of its own. Never called by two threads at once. */
  Worker<F> worker();

  /** Tells whether the caller wants no more slices: its time is up, or it has gone away. */
  boolean expired();

  /** Merges the results of all workers, releases the pinned state and answers. */
  void finish();

  /** Releases the pinned state after a failure. */
  void abort();

  /** Used by one thread at a time, though not always the same one. */
  @FunctionalInterface
  interface Worker<F> {
    /** Claims and ranks one slice. Returns false if none was left. */
    boolean advance(F fastTrack);
  }
}
