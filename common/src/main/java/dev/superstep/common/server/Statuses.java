package dev.superstep.common.server;

import com.google.common.base.Ascii;
import com.google.common.base.Enums;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** Converts between our errors and gRPC's, looking through the wrappers that futures add. */
public final class Statuses {
  /** A status travels in a header, and gRPC drops the call if headers pass 8 KB once escaped. */
  private static final int MAX_MESSAGE_CHARS = 700;

  private Statuses() {}

  /** The status with which to end a call that failed. */
  public static Status toStatus(Throwable failure) {
    SuperstepException error = fromThrowable(failure);
    return Status.Code.valueOf(error.code().name())
        .toStatus()
        .withDescription(
            Ascii.truncate(String.valueOf(error.getMessage()), MAX_MESSAGE_CHARS, "..."))
        .withCause(error);
  }

  /** {@link #toStatus} for {@code StreamObserver.onError}. */
  public static StatusRuntimeException toException(Throwable failure) {
    return toStatus(failure).asRuntimeException();
  }

  /** Any failure as ours. What has no code of its own is INTERNAL. */
  public static SuperstepException fromThrowable(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof CompletionException || failure instanceof ExecutionException)) {
      return fromThrowable(cause);
    }
    return switch (failure) {
      case SuperstepException ours -> ours;
      case StatusRuntimeException remote -> fromStatus(remote.getStatus(), remote);
      case StatusException remote -> fromStatus(remote.getStatus(), remote);
      case TimeoutException late ->
          new SuperstepException(Code.DEADLINE_EXCEEDED, "no answer in time", late);
      case CancellationException cancelled -> fromStatus(Status.CANCELLED, cancelled);
      default -> new SuperstepException(Code.INTERNAL, failure.toString(), failure);
    };
  }

  private static SuperstepException fromStatus(Status status, Throwable failure) {
    String name = status.getCode().name();
    String message = Objects.requireNonNullElse(status.getDescription(), Ascii.toLowerCase(name));
    Throwable cause = status.getCause();
    if (cause != null && !(cause instanceof SuperstepException) && cause.getMessage() != null) {
      // The transport says only "io exception"; the cause says which.
      message += ": " + cause.getMessage();
    }
    return new SuperstepException(
        Enums.getIfPresent(Code.class, name).or(Code.INTERNAL), message, failure);
  }
}
