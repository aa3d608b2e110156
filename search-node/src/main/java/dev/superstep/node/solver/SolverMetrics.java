package dev.superstep.node.solver;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;

/** What the solver counts. */
final class SolverMetrics {
  final Counter reads;
  final Counter refusedReads;
  final Counter loadedReads;
  final Counter pausedQuanta;
  final Counter sharedQuanta;
  final Counter writes;
  final Counter writeSteps;

  SolverMetrics(MetricRegistry registry) {
    reads = registry.counter("solver.reads");
    refusedReads = registry.counter("solver.reads.refused");
    loadedReads = registry.counter("solver.reads.loaded");
    pausedQuanta = registry.counter("solver.quanta.paused");
    sharedQuanta = registry.counter("solver.quanta.shared");
    writes = registry.counter("solver.writes");
    writeSteps = registry.counter("solver.write.steps");
  }
}
