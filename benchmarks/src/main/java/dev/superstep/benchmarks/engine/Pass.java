package dev.superstep.benchmarks.engine;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Runs numbered operations one after another, and times each. */
@FunctionalInterface
interface Pass {
  /** Returns the nanoseconds of each operation. */
  long[] run();

  /** An operation that is done on return. */
  interface Blocking {
    void run(int number) throws IOException;
  }

  static Pass blocking(int count, Blocking operation) {
    return () -> {
      long[] nanos = new long[count];
      long last = System.nanoTime();
      try {
        for (int number = 0; number < count; number++) {
          operation.run(number);
          long now = System.nanoTime();
          nanos[number] = now - last;
          last = now;
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return nanos;
    };
  }

  /** Each operation is started by the thread that completes the one before it. */
  static Pass chained(int count, IntFunction<CompletableFuture<?>> operation) {
    return () -> new Chain(count, operation).run();
  }

  /** The state of one chained pass. */
  final class Chain {
    private final IntFunction<CompletableFuture<?>> operation;
    private final long[] nanos;
    private final CompletableFuture<long[]> done = new CompletableFuture<>();
    private int number;
    private long last = System.nanoTime();

    private Chain(int count, IntFunction<CompletableFuture<?>> operation) {
      this.operation = operation;
      this.nanos = new long[count];
    }

    private long[] run() {
      startNext();
      return done.join();
    }

    private void startNext() {
      while (number < nanos.length) {
        CompletableFuture<?> result = operation.apply(number);
        if (result.state() != CompletableFuture.State.SUCCESS) {
          var _ = result.thenRun(this::resume).exceptionally(this::fail);
          return;
        }
        record();
      }
      done.complete(nanos);
    }

    private void resume() {
      record();
      startNext();
    }

    private @Nullable Void fail(Throwable failure) {
      done.completeExceptionally(failure);
      return null;
    }

    private void record() {
      long now = System.nanoTime();
      nanos[number++] = now - last;
      last = now;
    }
  }
}
