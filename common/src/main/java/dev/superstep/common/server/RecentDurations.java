package dev.superstep.common.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.codahale.metrics.Clock;
import com.codahale.metrics.Reservoir;
import com.codahale.metrics.Snapshot;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.StreamSupport;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;
import org.HdrHistogram.Recorder;

/**
 * Every duration of about the last minute, to two digits, recorded without a lock. Durations are
 * dated when they are first read, so a rare reader sees all since its last look.
 */
final class RecentDurations implements Reservoir {
  private static final long WINDOW_NANOS = Duration.ofMinutes(1).toNanos();
  private static final long SLICE_NANOS = WINDOW_NANOS / 6;
  private static final int DIGITS = 2;

  private record Slice(long begun, Histogram durations) {}

  private final Clock clock;
  private final Recorder recorder = new Recorder(DIGITS);
  private final LongAdder totalNanos = new LongAdder();

  @GuardedBy("this")
  private final Deque<Slice> slices = new ArrayDeque<>();

  RecentDurations(Clock clock) {
    this.clock = clock;
  }

  @Override
  public void update(long nanos) {
    recorder.recordValue(nanos);
    totalNanos.add(nanos);
  }

  @Override
  public int size() {
    return getSnapshot().size();
  }

  @Override
  public synchronized Snapshot getSnapshot() {
    long now = clock.getTick();
    slices.removeIf(slice -> now - slice.begun() > WINDOW_NANOS);
    if (slices.isEmpty() || now - slices.getLast().begun() > SLICE_NANOS) {
      slices.addLast(new Slice(now, new Histogram(DIGITS)));
    }
    slices.getLast().durations().add(recorder.getIntervalHistogram());
    var recent = new Histogram(DIGITS);
    slices.forEach(slice -> recent.add(slice.durations()));
    return new View(recent, totalNanos.sum());
  }

  /** The recent durations, and the sum of all that were ever recorded. */
  static final class View extends Snapshot {
    private final Histogram recent;
    private final long totalNanos;

    private View(Histogram recent, long totalNanos) {
      this.recent = recent;
      this.totalNanos = totalNanos;
    }

    long totalNanos() {
      return totalNanos;
    }

    @Override
    public double getValue(double quantile) {
      return (double) recent.getValueAtPercentile(quantile * 100);
    }

    @Override
    public long[] getValues() {
      return StreamSupport.stream(recent.recordedValues().spliterator(), false)
          .mapToLong(HistogramIterationValue::getValueIteratedTo)
          .toArray();
    }

    @Override
    public int size() {
      return Math.clamp(recent.getTotalCount(), 0, Integer.MAX_VALUE);
    }

    @Override
    public long getMax() {
      return recent.getMaxValue();
    }

    @Override
    public double getMean() {
      return recent.getMean();
    }

    @Override
    public long getMin() {
      return recent.getMinValue();
    }

    @Override
    public double getStdDev() {
      return recent.getStdDeviation();
    }

    @Override
    public void dump(OutputStream output) {
      recent.outputPercentileDistribution(new PrintStream(output, true, UTF_8), 1.0);
    }
  }
}
