package dev.superstep.common.server;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The name under which one request appears in the logs of the broker and of the nodes. */
public final class RequestId {
  /** The HTTP header and gRPC metadata key that carry it, in both directions. */
  public static final String HEADER = "x-request-id";

  private static final int MAX_LENGTH = 64;
  private static final Metadata.Key<String> KEY =
      Metadata.Key.of(HEADER, Metadata.ASCII_STRING_MARSHALLER);
  private static final Context.Key<String> CURRENT = Context.key(HEADER);

  private RequestId() {}

  /** The caller's id if it is safe to put in a log line or a header, else a new one. */
  public static String orNew(@Nullable String given) {
    return given != null && isPlain(given)
        ? given
        : HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  }

  /** The id of the client's gRPC call that this thread is serving, else a new one. */
  public static String current() {
    return orNew(CURRENT.get());
  }

  private static boolean isPlain(String id) {
    if (id.isEmpty() || id.length() > MAX_LENGTH) {
      return false;
    }
    for (int i = 0; i < id.length(); i++) {
      char c = id.charAt(i);
      if (c > 'z' || !(Character.isLetterOrDigit(c) || c == '-' || c == '_' || c == '.')) {
        return false;
      }
    }
    return true;
  }

  /** Gives each call its id, and tells the caller. */
  static final class Interceptor implements ServerInterceptor {
    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
        ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
      String id = orNew(headers.get(KEY));
      ServerCall<Q, A> labelled =
          new SimpleForwardingServerCall<>(call) {
            @Override
            public void sendHeaders(Metadata answerHeaders) {
              answerHeaders.put(KEY, id);
              super.sendHeaders(answerHeaders);
            }

            @Override
            public void close(Status status, Metadata trailers) {
              // Most failures send no headers.
              if (!status.isOk()) {
                trailers.put(KEY, id);
              }
              super.close(status, trailers);
            }
          };
      return Contexts.interceptCall(
          Context.current().withValue(CURRENT, id), labelled, headers, next);
    }
  }
}
