package dev.superstep.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;

/** Makes calls on one broker for as long as it works, and then on the next. */
final class Brokers implements AutoCloseable {
  private static final Duration READ_PATIENCE = Duration.ofSeconds(3);
  private static final long FIRST_PAUSE_MILLIS = 25;
  private static final long LONGEST_PAUSE_MILLIS = 1_000;

  private final List<Connection> connections;
  private final Duration timeout;
  private volatile int preferred;

  /** Until a broker has been reached, a refused connection is more likely a wrong address. */
  private volatile boolean reached;

  Brokers(List<Connection> connections, Duration timeout) {
    this.connections = List.copyOf(connections);
    this.timeout = timeout;
    this.preferred = ThreadLocalRandom.current().nextInt(connections.size());
  }

  Duration timeout() {
    return timeout;
  }

  <A> A call(Retry retry, BiFunction<Channel, CallOptions, A> attempt) {
    return call(retry, timeout, attempt);
  }

  /** Each attempt is given a deadline, and all together end within {@code limit}. */
  <A> A call(Retry retry, Duration limit, BiFunction<Channel, CallOptions, A> attempt) {
    long start = System.nanoTime();
    long pause = FIRST_PAUSE_MILLIS;
    int first = preferred;
    Set<String> faults = new LinkedHashSet<>();
    StatusRuntimeException cause = null;
    for (int tries = 1; ; tries++) {
      int index = (first + tries - 1) % connections.size();
      Connection connection = connections.get(index);
      try {
        A answer = attempt.apply(connection.channel(), options(retry, start, limit));
        reached = true;
        preferred = index;
        return answer;
      } catch (StatusRuntimeException failure) {
        Status status = failure.getStatus();
        if (cause != null
            && retry != Retry.ONCE
            && status.getCode() == Status.Code.DEADLINE_EXCEEDED
            && isLate(start, limit)) {
          // The last attempt only ran out of time; the one before says why.
          throw cause;
        }
        boolean transport = Connection.isTransportFailure(status);
        if (transport) {
          faults.add(connection.explain(status));
        } else {
          reached = true;
        }
        cause =
            transport && status.getCode() != Status.Code.CANCELLED
                ? unreachable(faults, failure)
                : failure;
        boolean roundIsOver = tries % connections.size() == 0;
        boolean again = retry == Retry.ONCE ? Connection.wasNotSent(status) : passes(status);
        if (!again || isLate(start, limit) || (roundIsOver && !isWorthWaiting(retry, start))) {
          throw cause;
        }
        if (roundIsOver) {
          sleep(pause);
          pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
      }
    }
  }

  private boolean isWorthWaiting(Retry retry, long start) {
    return reached && (retry != Retry.READ || !isLate(start, READ_PATIENCE));
  }

  /** With several brokers an attempt gets a part of the time, so that a hung one is left behind. */
  private CallOptions options(Retry retry, long start, Duration limit) {
    long left = limit.toNanos() - (System.nanoTime() - start);
    long share = (connections.size() == 1 || retry == Retry.ONCE) ? left : limit.toNanos() / 3;
    return CallOptions.DEFAULT.withDeadlineAfter(Math.min(left, share), TimeUnit.NANOSECONDS);
  }

  /** Whether the cause may go away by itself. */
  static boolean passes(Status status) {
    return switch (status.getCode()) {
      case UNAVAILABLE, DEADLINE_EXCEEDED -> true;
      // gRPC gives an oversized message the same code as a full queue.
      case RESOURCE_EXHAUSTED -> !String.valueOf(status.getDescription()).contains("maximum size");
      default -> false;
    };
  }

  private static boolean isLate(long start, Duration limit) {
    return System.nanoTime() - start >= limit.toNanos();
  }

  private static StatusRuntimeException unreachable(Set<String> faults, Exception cause) {
    return Status.UNAVAILABLE
        .withDescription("cannot reach a broker: " + String.join("; ", faults))
        .withCause(cause)
        .asRuntimeException();
  }

  private static void sleep(long millis) {
    try {
      Thread.sleep(ThreadLocalRandom.current().nextLong(millis / 2, millis));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
  }

  @Override
  public void close() {
    connections.forEach(Connection::close);
  }
}
