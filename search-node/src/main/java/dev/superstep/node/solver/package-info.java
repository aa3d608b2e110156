/**
 * The BP (bulk processing) solver: the one place where a node's reads and writes meet.
 *
 * <p>Hand a {@link dev.superstep.node.solver.Read} or a {@link dev.superstep.node.solver.Write} to
 * the {@link dev.superstep.node.solver.Solver}. Operations take effect as if run one by one in the
 * order of its input queue, so the data behind them needs no locks. The package knows nothing of
 * that data: it sees only the operation interfaces.
 *
 * <p>Each thread asks the {@code Schedule} for one {@code Turn} after another:
 *
 * <ul>
 *   <li>A run of neighbouring reads. Runs go side by side, since reads commute. A cheap read is
 *       solved whole by the thread that took it.
 *   <li>A quantum of a costly read, a {@link dev.superstep.node.solver.Scan}. The thread that takes
 *       it is its merger; threads with nothing else to do join as helpers and leave through the
 *       {@link dev.superstep.node.solver.ObliviousBarrier}. A scan that outlasts its quantum goes
 *       to the back of a ring, which takes turns with the input queue.
 *   <li>A {@code WriteStep} for a run of neighbouring writes, once no thread is reading. The terms
 *       are divided among the threads, and nothing else runs until all of them are done.
 * </ul>
 *
 * <p>Work is claimed, never assigned. A thread that is slow to wake finds its share taken, so no
 * barrier waits for a thread that has not started.
 */
@NullMarked
package dev.superstep.node.solver;

import org.jspecify.annotations.NullMarked;
