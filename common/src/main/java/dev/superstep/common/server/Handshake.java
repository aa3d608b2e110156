package dev.superstep.common.server;

import com.google.common.primitives.Ints;
import com.google.common.util.concurrent.RateLimiter;
import com.google.protobuf.Empty;
import dev.superstep.common.cluster.Levels;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.Grpc;
import io.grpc.HandlerRegistry;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps apart the servers of releases that share no level. Every call inside the cluster states the
 * levels of the caller's release in a header, and the node that is called judges them.
 *
 * <p>The first release states none, and is refused with a code whose message it shows. It would
 * also ignore the header and act on our calls, so they go to method names that it does not have.
 */
final class Handshake {
  private static final Logger logger = LoggerFactory.getLogger(Handshake.class);
  private static final String INTERNAL = "superstep.internal.";
  private static final String PREFIX = "leveled.";
  private static final Metadata.Key<String> LEVELS =
      Metadata.Key.of("superstep-levels", Metadata.ASCII_STRING_MARSHALLER);
  private static final double WARNINGS_PER_SECOND = 1.0 / 30;

  private Handshake() {}

  private static String header(Levels levels) {
    return levels.min() + "-" + levels.max();
  }

  private static @Nullable Levels parse(String header) {
    int dash = header.indexOf('-');
    Integer min = Ints.tryParse(header.substring(0, Math.max(0, dash)));
    Integer max = Ints.tryParse(header.substring(dash + 1));
    return min == null || max == null ? null : new Levels(min, max);
  }

  private static String firstRelease(String first, String later) {
    return first
        + " runs the first release of Superstep, and "
        + later
        + " a later one. They cannot share a cluster: stop every node and broker, then start"
        + " them all from the later release (see docs/upgrading.md)";
  }

  /** The side of a node that is called. It also finds the methods under their longer names. */
  static final class Answering extends HandlerRegistry implements ServerInterceptor {
    private final String self;
    private final Levels levels;
    private final String ownHeader;
    private final Map<String, ServerMethodDefinition<?, ?>> methods = new ConcurrentHashMap<>();
    private final RateLimiter warnings = RateLimiter.create(WARNINGS_PER_SECOND);

    Answering(String self, Levels levels) {
      this.self = self;
      this.levels = levels;
      this.ownHeader = header(levels);
    }

    void add(ServerServiceDefinition service) {
      for (ServerMethodDefinition<?, ?> method : service.getMethods()) {
        methods.put(PREFIX + method.getMethodDescriptor().getFullMethodName(), method);
      }
    }

    @Override
    public @Nullable ServerMethodDefinition<?, ?> lookupMethod(
        String name, @Nullable String authority) {
      ServerMethodDefinition<?, ?> method = methods.get(name);
      return method != null || !name.startsWith(PREFIX) ? method : lacking(name);
    }

    /** Answers in other words than gRPC's own, by which a caller knows the first release. */
    private ServerMethodDefinition<Empty, Empty> lacking(String name) {
      String plain = name.substring(PREFIX.length());
      MethodDescriptor.Marshaller<Empty> empty = ProtoUtils.marshaller(Empty.getDefaultInstance());
      return ServerMethodDefinition.create(
          MethodDescriptor.newBuilder(empty, empty)
              .setType(MethodDescriptor.MethodType.UNKNOWN)
              .setFullMethodName(plain)
              .build(),
          (call, _) -> {
            call.close(
                Status.UNIMPLEMENTED.withDescription(self + " has no method " + plain),
                new Metadata());
            return new ServerCall.Listener<>() {};
          });
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
        ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
      String header = headers.get(LEVELS);
      if (ownHeader.equals(header)
          || !call.getMethodDescriptor().getFullMethodName().startsWith(INTERNAL)) {
        return next.startCall(call, headers);
      }
      Levels theirs = header == null ? null : parse(header);
      if (theirs != null && theirs.overlaps(levels)) {
        return next.startCall(call, headers);
      }
      String caller =
          call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR)
                  instanceof InetSocketAddress from
              ? "the caller at " + from.getHostString()
              : "the caller";
      String message =
          theirs == null
              ? firstRelease(caller, self)
              : ("%s supports %s, and %s supports %s. They share no level: upgrade through the"
                      + " releases between them (see docs/upgrading.md)")
                  .formatted(caller, theirs, self, levels);
      if (warnings.tryAcquire()) {
        logger.warn("Refusing a call: {}", message);
      }
      Metadata trailers = new Metadata();
      trailers.put(LEVELS, ownHeader);
      call.close(Status.FAILED_PRECONDITION.withDescription(message), trailers);
      return new ServerCall.Listener<>() {};
    }
  }

  /**
   * The side of a caller. To it a node that cannot be talked to is UNAVAILABLE, so it tries others.
   */
  static final class Calling implements ClientInterceptor {
    private final String node;
    private final String ownHeader;
    private final Map<MethodDescriptor<?, ?>, MethodDescriptor<?, ?>> renamed =
        new ConcurrentHashMap<>();
    private final RateLimiter warnings = RateLimiter.create(WARNINGS_PER_SECOND);

    Calling(String node, Levels levels) {
      this.node = node;
      this.ownHeader = header(levels);
    }

    @Override
    public <Q, R> ClientCall<Q, R> interceptCall(
        MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
      if (!method.getFullMethodName().startsWith(INTERNAL)) {
        return next.newCall(method, options);
      }
      return new SimpleForwardingClientCall<>(next.newCall(rename(method), options)) {
        @Override
        public void start(ClientCall.Listener<R> listener, Metadata headers) {
          headers.put(LEVELS, ownHeader);
          super.start(
              new SimpleForwardingClientCallListener<>(listener) {
                @Override
                public void onClose(Status status, Metadata trailers) {
                  super.onClose(status.isOk() ? status : explain(status, trailers), trailers);
                }
              },
              headers);
        }
      };
    }

    @SuppressWarnings("unchecked") // Each value is a copy of its key.
    private <Q, R> MethodDescriptor<Q, R> rename(MethodDescriptor<Q, R> method) {
      return (MethodDescriptor<Q, R>)
          renamed.computeIfAbsent(
              method,
              _ ->
                  method.toBuilder()
                      .setFullMethodName(PREFIX + method.getFullMethodName())
                      .build());
    }

    private Status explain(Status status, Metadata trailers) {
      String message = String.valueOf(status.getDescription());
      if (status.getCode() == Status.Code.UNIMPLEMENTED && message.contains(PREFIX + INTERNAL)) {
        message = firstRelease(node, "this server");
      } else if (!trailers.containsKey(LEVELS)) {
        return status;
      }
      if (warnings.tryAcquire()) {
        logger.warn("{}", message);
      }
      return Status.UNAVAILABLE.withDescription(message);
    }
  }
}
