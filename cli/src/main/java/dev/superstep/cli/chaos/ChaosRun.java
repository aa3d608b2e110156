package dev.superstep.cli.chaos;

import com.google.common.collect.Maps;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.cli.chaos.Health.UnhealedException;
import dev.superstep.cli.chaos.history.History;
import dev.superstep.cli.chaos.history.HistoryChecker;
import dev.superstep.cli.chaos.history.Violation;
import dev.superstep.cli.chaos.report.Episode;
import dev.superstep.cli.chaos.report.Report;
import dev.superstep.cli.chaos.testbed.Testbed;
import dev.superstep.cli.chaos.workload.BrokerLink;
import dev.superstep.cli.chaos.workload.Workload;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.ClusterStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One run: start a cluster, load it, break it again and again, and check what happened. */
public final class ChaosRun {
  /**
   * What to do.
   *
   * @param length faults keep coming for this long; the last one is seen through
   * @param faults each is injected at least once, however short the run; empty to draw from all
   * @param pause how long each client rests between steps
   */
  public record Plan(long seed, Duration length, List<Fault> faults, Duration pause) {}

  private static final Duration CALM = Duration.ofSeconds(2);

  private final Testbed testbed;
  private final Plan plan;
  private final Consumer<String> progress;
  private final List<Episode> episodes = new ArrayList<>();

  public ChaosRun(Testbed testbed, Plan plan, Consumer<String> progress) {
    this.testbed = testbed;
    this.plan = plan;
    this.progress = progress;
  }

  /** Starts the testbed's servers and runs the plan. The caller closes the testbed. */
  public Report run() {
    Testbed.SERVERS.forEach(testbed::start);
    List<BrokerLink> brokers =
        Testbed.BROKERS.stream().map(testbed::address).map(BrokerLink::new).toList();
    try {
      Health health = new Health(brokers);
      health.awaitStart();
      Nemesis nemesis = new Nemesis(testbed, brokers, health, possibleFaults(), plan.seed());
      return run(new Workload(brokers, plan.seed(), plan.pause()), nemesis, health);
    } finally {
      brokers.forEach(BrokerLink::close);
    }
  }

  private Report run(Workload workload, Nemesis nemesis, Health health) {
    List<Violation> violations;
    try {
      try (workload) {
        injectFaults(workload, nemesis, health);
      }
      progress.accept("checking the history");
      History history =
          health.whenWhole(_ -> workload.history(Maps.toMap(Testbed.NODES, testbed::address)));
      violations = HistoryChecker.check(history);
    } catch (UnhealedException e) {
      violations = List.of(new Violation(Violation.Kind.UNHEALED, String.valueOf(e.getMessage())));
    }
    return new Report(plan.seed(), testbed.toString(), workload.calls(), episodes, violations);
  }

  private void injectFaults(Workload workload, Nemesis nemesis, Health health)
      throws UnhealedException {
    Uninterruptibles.sleepUninterruptibly(CALM);
    while (workload.now() < plan.length().toNanos() || episodes.size() < plan.faults().size()) {
      ClusterStatus status = health.await();
      Fault fault = nemesis.draw();
      long start = workload.now();
      progress.accept("%5.1f s  %s".formatted(start / 1e9, fault));
      String target = "";
      long lifted = start;
      try {
        target = nemesis.inject(fault, status);
        lifted = workload.now();
        health.await();
      } finally {
        episodes.add(new Episode(fault.toString(), target, start, lifted, workload.now()));
      }
      Uninterruptibles.sleepUninterruptibly(CALM);
    }
  }

  private List<Fault> possibleFaults() {
    boolean network = testbed.network().isPresent();
    List<Fault> wanted = plan.faults().isEmpty() ? List.of(Fault.values()) : plan.faults();
    List<Fault> possible = wanted.stream().filter(each -> network || !each.needsNetwork()).toList();
    if (possible.size() < wanted.size()) {
      String why = "network faults need --docker, a local engine, root, nsenter and nft";
      if (!plan.faults().isEmpty()) {
        throw new SuperstepException(Code.FAILED_PRECONDITION, why);
      }
      progress.accept("left out: " + why);
    }
    return possible;
  }
}
