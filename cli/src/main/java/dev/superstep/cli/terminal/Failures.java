package dev.superstep.cli.terminal;

import static java.util.Objects.requireNonNull;

import dev.superstep.common.error.SuperstepException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Puts a failure into words. */
public final class Failures {
  private Failures() {}

  /** A message that names the cause, with the remedy where there is a usual one. */
  public static String describe(Throwable failure) {
    return switch (failure) {
      case SuperstepException e -> e.getMessage();
      case StatusRuntimeException e -> describe(e.getStatus());
      case NoSuchFileException e -> e.getFile() + ": no such file or folder";
      case AccessDeniedException e -> e.getFile() + ": permission denied";
      case FileAlreadyExistsException e -> e.getFile() + ": a file is in the way";
      case NotDirectoryException e -> e.getFile() + ": not a folder";
      case CharacterCodingException _ -> "the text is not UTF-8";
      case Terminal.OutputException e -> String.valueOf(e.getMessage());
      case UncheckedIOException _, CompletionException _, ExecutionException _
          when failure.getCause() != null ->
          describe(requireNonNull(failure.getCause()));
      case IOException _, IllegalArgumentException _ when failure.getMessage() != null ->
          String.valueOf(failure.getMessage());
      case OutOfMemoryError _ -> "out of memory; give Java more with SUPERSTEP_JAVA_OPTS=-Xmx4g";
      default -> "unexpected " + failure + "; --debug shows where";
    };
  }

  private static String describe(Status status) {
    String message = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    return switch (status.getCode()) {
      case UNAUTHENTICATED -> message + "\nGive a key with --api-key or SUPERSTEP_API_KEY.";
      case UNAVAILABLE ->
          message.contains("nothing listens")
              ? message + "\nStart a cluster with `superstep up`, or name one with --broker."
              : message;
      case DEADLINE_EXCEEDED ->
          message.startsWith("CallOptions")
              ? "the broker did not answer in time; --timeout allows more"
              : message;
      case UNIMPLEMENTED -> message + "\nIs that address a node's, or an older broker's?";
      default -> message;
    };
  }
}
