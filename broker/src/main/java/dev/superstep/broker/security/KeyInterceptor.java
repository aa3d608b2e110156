package dev.superstep.broker.security;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.ApiKeys;
import dev.superstep.common.server.Role;
import dev.superstep.common.server.Statuses;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;

/** Ends a gRPC call at once if its key does not grant the method's role. */
public record KeyInterceptor(ApiKeys keys) implements ServerInterceptor {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    Role needed = keys.required() ? Permissions.of(call.getMethodDescriptor()) : null;
    if (needed != null) {
      try {
        keys.check(headers.get(AUTHORIZATION), needed);
      } catch (SuperstepException refusal) {
        call.close(Statuses.toStatus(refusal), new Metadata());
        return new ServerCall.Listener<>() {};
      }
    }
    return next.startCall(call, headers);
  }
}
