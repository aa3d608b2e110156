package dev.superstep.benchmarks.cache;

import dev.superstep.benchmarks.frame.Report;

/** A part of the benchmark that can run on its own. */
@FunctionalInterface
public interface Section {
  void run(Workload workload, Report report) throws Exception;
}
