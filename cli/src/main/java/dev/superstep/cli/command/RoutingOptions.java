package dev.superstep.cli.command;

import dev.superstep.broker.routing.RoutingMode;
import dev.superstep.broker.routing.RoutingSettings;
import java.time.Duration;
import picocli.CommandLine.Option;

/** How a broker picks replicas. Give all brokers the same. */
final class RoutingOptions {
  private static final RoutingSettings DEFAULTS = RoutingSettings.defaults();

  @Option(
      names = "--routing",
      paramLabel = "MODE",
      description = "How queries move between replicas: random (default), clock or table.")
  RoutingMode mode = DEFAULTS.mode();

  @Option(
      names = "--routing-period",
      paramLabel = "TIME",
      description = "The mean length of a routing interval, per replica (default: 5m).")
  Duration period = DEFAULTS.period();

  @Option(
      names = "--routing-spread",
      paramLabel = "SHARE",
      description = "How far a random interval's length may stray from the mean (default: 0.5).")
  double spread = DEFAULTS.spread();

  @Option(
      names = "--routing-groups",
      paramLabel = "N",
      description = "Groups of queries that move at different times (default: 16).")
  int groups = DEFAULTS.groups();

  @Option(
      names = "--routing-slots",
      paramLabel = "N",
      description = "The slots of table mode (default: 262144).")
  int slots = DEFAULTS.slots();

  @Option(
      names = "--routing-moved-share",
      paramLabel = "SHARE",
      description = "The share of the slots that is dealt anew each interval (default: 1).")
  double movedShare = DEFAULTS.movedShare();

  @Option(
      names = "--hot-query-rate",
      paramLabel = "N",
      description = "Spread a query asked more often than this a second; 0: never (default: 500).")
  int hotRate = DEFAULTS.hotRate();

  @Option(
      names = "--clear-each-interval",
      description = "Have nodes forget a cached answer when its query's interval ends.")
  boolean clearCaches = DEFAULTS.clearCaches();

  RoutingSettings settings() {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }
}
