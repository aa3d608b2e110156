package dev.superstep.benchmarks.solver;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.HdrHistogram.Histogram;

/**
 * A closed loop: each client starts its next operation when its last has ended. Operations are
 * numbered, and the same numbers give every contender the same work.
 */
final class Clients {
  /** Latencies are in nanoseconds. */
  record Result(double throughput, Histogram latencies) {
    double meanMicros() {
      return latencies.getMean() / 1e3;
    }

    double p99Micros() {
      return latencies.getValueAtPercentile(99) / 1e3;
    }

    double worstMicros() {
      return latencies.getMaxValue() / 1e3;
    }
  }

  private final int count;
  private final int firstOperation;
  private final long start = System.nanoTime();
  private final long end;

  Clients(int count, int firstOperation, Duration length) {
    this.count = count;
    this.firstOperation = firstOperation;
    end = start + length.toNanos();
  }

  /** Each client is a thread that carries out its own operations, with no queue. */
  Result onOwnThreads(IntConsumer operation) {
    return run(
        client ->
            Thread.ofPlatform()
                .daemon()
                .uncaughtExceptionHandler((_, thrown) -> client.done.completeExceptionally(thrown))
                .start(() -> client.loop(operation)));
  }

  /** Each client submits its next operation from the completion of its last. */
  Result queueing(IntFunction<CompletableFuture<?>> operation) {
    return run(client -> client.chain(operation));
  }

  private Result run(Consumer<Client> starter) {
    List<Client> clients = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      clients.add(new Client(firstOperation + i));
    }
    clients.forEach(starter);
    clients.forEach(client -> client.done.join());
    double seconds = (System.nanoTime() - start) / 1e9;
    Histogram all = new Histogram(2);
    clients.forEach(client -> all.add(client.latencies));
    return new Result(all.getTotalCount() / seconds, all);
  }

  private final class Client {
    private final Histogram latencies = new Histogram(2);
    private final CompletableFuture<Void> done = new CompletableFuture<>();
    private int next;
    private long began = System.nanoTime();

    Client(int first) {
      next = first;
    }

    void loop(IntConsumer operation) {
      do {
        operation.accept(next);
      } while (goesOn());
    }

    /** Loops over operations that end before their callback is attached, rather than recursing. */
    void chain(IntFunction<CompletableFuture<?>> operation) {
      CompletableFuture<?> result = operation.apply(next);
      while (result.state() == Future.State.SUCCESS) {
        if (!goesOn()) {
          return;
        }
        result = operation.apply(next);
      }
      var _ =
          result.whenComplete(
              (_, failure) -> {
                if (failure != null) {
                  done.completeExceptionally(failure);
                } else if (goesOn()) {
                  chain(operation);
                }
              });
    }

    private boolean goesOn() {
      long now = System.nanoTime();
      latencies.recordValue(now - began);
      began = now;
      next += count;
      if (now - end < 0) {
        return true;
      }
      done.complete(null);
      return false;
    }
  }
}
