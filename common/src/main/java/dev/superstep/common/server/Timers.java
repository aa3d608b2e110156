package dev.superstep.common.server;

import com.codahale.metrics.Clock;
import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.Timer;

/** Timers that are cheap enough for the path of every request. */
public final class Timers {
  private Timers() {}

  /** The timer of this name, made if need be. Its quantiles cover about the last minute. */
  public static Timer of(MetricRegistry metrics, String name) {
    return metrics.timer(name, () -> new Timer(new RecentDurations(Clock.defaultClock())));
  }
}
