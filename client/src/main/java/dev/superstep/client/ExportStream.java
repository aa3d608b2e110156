package dev.superstep.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.ExportResponse;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An export under way. It may take any time in all, so it is each wait that is bounded. */
final class ExportStream implements AutoCloseable {
  private final BlockingClientCall<?, ExportResponse> call;
  private @Nullable ExportResponse next;

  private ExportStream(BlockingClientCall<?, ExportResponse> call) {
    this.call = call;
  }

  /** Waits for the first part until the options' deadline, so that a start can be retried. */
  static ExportStream open(Channel channel, CallOptions options, ExportRequest request) {
    var stream = new ExportStream(DocumentServiceGrpc.newBlockingV2Stub(channel).export(request));
    try {
      stream.advance(requireNonNull(options.getDeadline()).timeRemaining(NANOSECONDS));
      return stream;
    } catch (RuntimeException e) {
      stream.close();
      throw e;
    }
  }

  /** The time that the consumer takes does not count as silence. */
  void forEach(Duration longestSilence, Consumer<ExportResponse> consumer) {
    while (next != null) {
      consumer.accept(next);
      advance(longestSilence.toNanos());
    }
  }

  private void advance(long nanos) {
    try {
      next = call.read(nanos, NANOSECONDS);
    } catch (StatusException e) {
      throw e.getStatus().asRuntimeException(e.getTrailers());
    } catch (TimeoutException _) {
      throw Status.DEADLINE_EXCEEDED
          .withDescription("the export sent nothing for %.1f s".formatted(nanos / 1e9))
          .asRuntimeException();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
  }

  @Override
  public void close() {
    call.cancel("the export has ended", null);
  }
}
