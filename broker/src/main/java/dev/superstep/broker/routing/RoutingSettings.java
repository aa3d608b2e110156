package dev.superstep.broker.routing;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.time.Duration;

/**
 * How a broker routes. Brokers whose settings differ lose cache hits, never correctness.
 *
 * @param period the mean length of an interval, per replica
 * @param spread in random mode, how far a length may stray from the mean, as a share of it
 * @param groups how many groups of queries have intervals that begin at different times
 * @param slots in table mode, the number of slots
 * @param movedShare in table mode, the share of the slots that is dealt anew each interval
 * @param hotRate searches a second beyond which one query is spread over all replicas; 0 for never
 * @param clearCaches whether nodes forget a cached answer when its query's interval ends
 */
public record RoutingSettings(
    RoutingMode mode,
    Duration period,
    double spread,
    int groups,
    int slots,
    double movedShare,
    int hotRate,
    boolean clearCaches) {
  private static final Duration LONGEST_PERIOD = Duration.ofDays(365);

  public RoutingSettings {
    require(
        period.compareTo(LONGEST_PERIOD) <= 0 && period.toMillis() >= 1,
        "the routing period must be from 1 ms to 365 days");
    require(spread >= 0 && spread < 1, "the routing spread must be at least 0 and below 1");
    require(groups >= 1 && groups <= 65_536, "the routing groups must number from 1 to 65536");
    require(slots >= 1, "the routing table needs at least 1 slot");
    require(
        movedShare >= 0.001 && movedShare <= 1, "the share of moved slots must be from 0.001 to 1");
    require(hotRate >= 0, "the hot query rate must not be negative");
  }

  public static RoutingSettings defaults() {
    return new RoutingSettings(
        RoutingMode.RANDOM, Duration.ofMinutes(5), 0.5, 16, 262_144, 1, 500, false);
  }

  public RoutingSettings withMode(RoutingMode mode) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  public RoutingSettings withPeriod(Duration period) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  public RoutingSettings withGroups(int groups) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  public RoutingSettings withMovedShare(double movedShare) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  public RoutingSettings withHotRate(int hotRate) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  public RoutingSettings withClearCaches(boolean clearCaches) {
    return new RoutingSettings(
        mode, period, spread, groups, slots, movedShare, hotRate, clearCaches);
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new SuperstepException(Code.INVALID_ARGUMENT, message);
    }
  }
}
