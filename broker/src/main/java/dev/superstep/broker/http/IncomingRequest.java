package dev.superstep.broker.http;

import static dev.superstep.common.error.SuperstepException.invalid;
import static dev.superstep.common.error.SuperstepException.quote;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.Futures;
import dev.superstep.broker.cluster.Limits;
import dev.superstep.broker.http.HttpRoutes.Admitted;
import dev.superstep.broker.http.HttpRoutes.Refused;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.server.RequestId;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A request from its head to its answer: gathers the body within the route's and the broker's
 * bounds.
 */
final class IncomingRequest {
  /** Bodies up to this size are not counted, so that uploads cannot crowd out searches. */
  private static final int UNCOUNTED_BYTES = 64 << 10;

  private static final byte[] NO_BYTES = {};

  private final MemoryBudget.Claim claim;
  private final String requestId;
  private final CompletableFuture<@Nullable Void> released = new CompletableFuture<>();
  private HttpRoutes.Admission admission;
  private boolean keepAlive;
  private byte[] body = NO_BYTES;
  private int length;

  IncomingRequest(HttpRequest head, boolean encrypted, HttpRoutes routes, MemoryBudget bodies) {
    claim = bodies.claim();
    requestId = RequestId.orNew(head.headers().get(RequestId.HEADER));
    keepAlive = HttpUtil.isKeepAlive(head);
    if (head.decoderResult().isFailure()) {
      admission = malformed(head.decoderResult().cause());
      keepAlive = false;
    } else {
      admission = routes.admit(head, encrypted);
      fits(HttpUtil.getContentLength(head, 0L));
    }
  }

  String requestId() {
    return requestId;
  }

  boolean keepAlive() {
    return keepAlive;
  }

  void closeAfterwards() {
    keepAlive = false;
  }

  boolean isRefused() {
    return admission instanceof Refused;
  }

  /** Takes the next piece of the body. The rest of a refused request's body is thrown away. */
  void append(HttpContent piece) {
    if (piece.decoderResult().isFailure()) {
      admission = malformed(piece.decoderResult().cause());
      keepAlive = false;
    }
    int added = piece.content().readableBytes();
    if (!fits((long) length + added)) {
      return;
    }
    if (length + added > body.length) {
      int capacity = Math.max(length + added, body.length + body.length / 2);
      if (capacity > UNCOUNTED_BYTES) {
        try {
          claim.resize(capacity);
        } catch (SuperstepException refusal) {
          refuse(HttpReply.error(refusal));
          return;
        }
      }
      body = Arrays.copyOf(body, capacity);
    }
    piece.content().readBytes(body, length, added);
    length += added;
  }

  CompletableFuture<HttpReply> answer() {
    return switch (admission) {
      case Refused(HttpReply reply) -> completedFuture(reply);
      case Admitted route -> {
        byte[] whole = length == body.length ? body : Arrays.copyOf(body, length);
        body = NO_BYTES;
        Caller caller = new Caller(requestId, Long.MAX_VALUE, this::whenReleased);
        HttpCall call = new HttpCall(route.arguments(), route.parameters(), whole, caller);
        yield Futures.calling(() -> route.handler().handle(call));
      }
    };
  }

  private void whenReleased(Runnable task) {
    var _ = released.thenRun(task);
  }

  /** Gives back the memory of the body, and of the answer if there was one. */
  void release() {
    claim.close();
    body = NO_BYTES;
    released.complete(null);
  }

  @CanIgnoreReturnValue
  private boolean fits(long bytes) {
    if (admission instanceof Admitted route && bytes > route.maxBodyBytes()) {
      String limit = Limits.megabytes(route.maxBodyBytes());
      refuse(HttpReply.error(413, invalid("the body of this request may be at most " + limit)));
    }
    return !isRefused();
  }

  private void refuse(HttpReply reply) {
    admission = new Refused(reply);
    release();
  }

  private static Refused malformed(Throwable cause) {
    return new Refused(
        HttpReply.error(
            invalid("not a valid HTTP/1.1 request: " + quote(String.valueOf(cause.getMessage())))));
  }
}
