package dev.superstep.common.server;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.codahale.metrics.Counter;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One log line for each slow request, under its request id, on brokers and nodes alike. */
public final class SlowLog {
  /** The time from which a request counts as slow, unless a server is told another. */
  public static final Duration DEFAULT_THRESHOLD = Duration.ofMillis(500);

  private static final Logger log = LoggerFactory.getLogger(SlowLog.class);

  /** Under overload every request is slow, and logging them all would add to it. */
  private static final int MAX_LINES_A_SECOND = 20;

  private static final int MAX_QUOTED_CHARS = 500;

  private final long thresholdNanos;
  private final Counter slow;

  @GuardedBy("this")
  private long secondBegan = System.nanoTime();

  @GuardedBy("this")
  private int lines;

  /** {@code slow} counts every slow request, also those that get no line. */
  public SlowLog(Duration threshold, Counter slow) {
    this.thresholdNanos = threshold.toNanos();
    this.slow = slow;
  }

  /** Whether a request that took this long belongs in the log. */
  public boolean isSlow(long nanos) {
    return nanos >= thresholdNanos;
  }

  /** Logs a slow request. Users' text in {@code details} must have gone through {@link #quote}. */
  public void write(String requestId, long nanos, String details) {
    slow.inc();
    if (hasRoom()) {
      log.warn("request={} millis={} {}", requestId, NANOSECONDS.toMillis(nanos), details);
    }
  }

  /** Text as one quoted value that can neither end the line nor steer a terminal. */
  public static String quote(String text) {
    var quoted = new StringBuilder("\"");
    text.codePoints()
        .limit(MAX_QUOTED_CHARS)
        .forEach(
            c -> {
              switch (Character.getType(c)) {
                case Character.CONTROL,
                    Character.FORMAT,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR ->
                    quoted.append("\\u%04x".formatted(c));
                default -> quoted.append(c == '"' || c == '\\' ? "\\" : "").appendCodePoint(c);
              }
            });
    return quoted
        .append(text.codePointCount(0, text.length()) > MAX_QUOTED_CHARS ? "...\"" : "\"")
        .toString();
  }

  private synchronized boolean hasRoom() {
    long now = System.nanoTime();
    if (now - secondBegan >= SECONDS.toNanos(1)) {
      secondBegan = now;
      lines = 0;
    }
    return lines++ < MAX_LINES_A_SECOND;
  }
}
