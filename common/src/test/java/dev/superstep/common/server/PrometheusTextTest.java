package dev.superstep.common.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.codahale.metrics.Clock;
import com.codahale.metrics.MetricRegistry;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PrometheusTextTest {
  private final MetricRegistry metrics = new MetricRegistry();
  private long now;

  @Test
  void keepsAFamilyTogetherAndItsLabelsAsText() {
    metrics.counter(MetricNames.labelled("shard.hits", "collection", "a\"}\nb")).inc(2);
    metrics.counter("shard.hits.other").inc();
    metrics.counter(MetricNames.labelled("shard.hits", "collection", "c")).inc(3);
    metrics.gauge("queue-length", () -> () -> 7);
    assertThat(PrometheusText.render(metrics))
        .contains(
            """
            # TYPE superstep_shard_hits_total counter
            superstep_shard_hits_total{collection="a\\"}\\nb"} 2
            superstep_shard_hits_total{collection="c"} 3
            """,
            "# TYPE superstep_queue_length gauge\nsuperstep_queue_length 7\n");
  }

  @Test
  void aTimerIsASummaryInSeconds() {
    Timers.of(metrics, "search").update(Duration.ofMillis(500));
    Timers.of(metrics, "search").update(Duration.ofMillis(1500));
    assertThat(PrometheusText.render(metrics))
        .contains(
            "# TYPE superstep_search_seconds summary\n",
            "superstep_search_seconds{quantile=\"0.5\"} 0.50",
            "superstep_search_seconds{quantile=\"0.99\"} 1.50",
            "superstep_search_seconds_sum 2.0\nsuperstep_search_seconds_count 2\n");
  }

  @Test
  void quantilesForgetWhatIsOlderThanAMinute() {
    var durations =
        new RecentDurations(
            new Clock() {
              @Override
              public long getTick() {
                return now;
              }
            });
    durations.update(9_000_000);
    assertThat(durations.getSnapshot().getMax()).isCloseTo(9_000_000, withinPercentage(1));
    now += Duration.ofSeconds(61).toNanos();
    durations.update(1_000);
    assertThat(durations.getSnapshot().getMax()).isCloseTo(1_000, withinPercentage(1));
  }
}
