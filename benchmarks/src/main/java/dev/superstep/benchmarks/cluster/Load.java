package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.cluster.HttpClient.Response;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One timed stretch of requests to one server. Its fields belong to the client's event loop. */
final class Load {
  static final int CLIENTS = 16;

  private static final int TOO_MANY_REQUESTS = 429;
  private static final long TICK_MICROS = 1000;
  private static final Duration DRAIN = Duration.ofMinutes(2);
  private static final Duration LONGEST = Duration.ofHours(1);

  /** Bounds the open sockets. An arrival beyond it is sent late, and is timed as that late. */
  private static final int MOST_IN_FLIGHT = 2048;

  /**
   * What happened. Latencies are in microseconds.
   *
   * @param seconds from the first request to the last answer
   * @param serverMicros the servers' processor time for each answered request
   */
  record Result(
      double seconds, Histogram answered, Histogram refused, long failed, double serverMicros) {
    double throughput() {
      return answered.getTotalCount() / seconds;
    }

    double p99Millis() {
      return answered.getValueAtPercentile(99) / 1000.0;
    }

    long unanswered() {
      return failed + refused.getTotalCount();
    }
  }

  private final Side side;
  private final Supplier<Request> requests;

  private final Histogram answered = new Histogram(3);
  private final Histogram refused = new Histogram(3);
  private final CompletableFuture<Long> lastAnswer = new CompletableFuture<>();
  private Duration length;
  private long mostRequests = Long.MAX_VALUE;
  private long start;
  private long sent;
  private int inFlight;
  private long failed;

  Load(Side side, Supplier<Request> requests, Duration length) {
    this.side = side;
    this.requests = requests;
    this.length = length;
  }

  /** Each client sends its next request when it has the answer to its last. */
  Result closedLoop() {
    return closedLoop(CLIENTS);
  }

  /** The same for a number of requests, however long they take. */
  Result closedLoopOf(long count) {
    mostRequests = count;
    length = LONGEST;
    return closedLoop();
  }

  /** The same with another number of clients. */
  Result closedLoop(int clients) {
    return run(
        () -> {
          for (int client = 0; client < clients; client++) {
            sendInTurn();
          }
        });
  }

  /** Requests arrive on time whatever the server does, and latency runs from when each was due. */
  Result atRate(double perSecond) {
    return run(() -> tick(perSecond));
  }

  private Result run(Runnable begin) {
    Duration before = side.server().processorTime();
    start = System.nanoTime();
    side.client().loop().execute(begin);
    long end = lastAnswer.orTimeout(length.plus(DRAIN).toSeconds(), TimeUnit.SECONDS).join();
    double micros = side.server().processorTime().minus(before).toNanos() / 1e3;
    return new Result(
        (end - start) / 1e9,
        answered,
        refused,
        failed,
        micros / Math.max(1, answered.getTotalCount()));
  }

  private void sendInTurn() {
    if (isOver()) {
      finishIfDrained();
    } else {
      send(System.nanoTime(), this::sendInTurn);
    }
  }

  private void tick(double perSecond) {
    if (isOver()) {
      finishIfDrained();
      return;
    }
    sendDue(perSecond);
    var _ =
        side.client().loop().schedule(() -> tick(perSecond), TICK_MICROS, TimeUnit.MICROSECONDS);
  }

  private void sendDue(double perSecond) {
    long now = System.nanoTime();
    while (inFlight < MOST_IN_FLIGHT) {
      long due = start + (long) (sent * 1e9 / perSecond);
      if (due - now > 0) {
        return;
      }
      send(due, this::finishIfDrained);
    }
  }

  private void send(long due, Runnable then) {
    sent++;
    inFlight++;
    var _ =
        side.client()
            .send(requests.get())
            .whenComplete(
                (response, _) -> {
                  inFlight--;
                  record(response, (System.nanoTime() - due) / 1000);
                  then.run();
                });
  }

  private void record(@Nullable Response response, long micros) {
    if (response != null && response.isSuccess()) {
      answered.recordValue(micros);
    } else if (response != null && response.status() == TOO_MANY_REQUESTS) {
      refused.recordValue(micros);
    } else {
      failed++;
    }
  }

  private boolean isOver() {
    return sent >= mostRequests || System.nanoTime() - start >= length.toNanos();
  }

  private void finishIfDrained() {
    if (inFlight == 0 && isOver()) {
      lastAnswer.complete(System.nanoTime());
    }
  }
}
