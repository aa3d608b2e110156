package dev.superstep.broker.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.superstep.broker.cluster.Caller;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Makes the handlers that answer with the JSON form of a service's response. */
final class JsonHandlers {
  /** A method of a service, as gRPC would call it. */
  interface Service<Q> {
    CompletableFuture<? extends Message> answer(Q request, Caller caller);
  }

  private JsonHandlers() {}

  /** For a service that is given the call itself. */
  static HttpRoutes.Handler json(Service<HttpCall> service) {
    return call -> service.answer(call, call.caller()).thenApply(HttpReply::json);
  }

  /** For a request like {@code empty}, whose {@code collection} is named by the path. */
  static <Q extends Message> HttpRoutes.Handler onCollection(Q empty, Service<Q> service) {
    return on("collection", empty, service);
  }

  static <Q extends Message> HttpRoutes.Handler onCollection(
      Q empty, Function<Q, CompletableFuture<? extends Message>> service) {
    return on("collection", empty, (request, _) -> service.apply(request));
  }

  /** For a request like {@code empty}, whose {@code node} is named by the path. */
  static <Q extends Message> HttpRoutes.Handler onNode(
      Q empty, Function<Q, CompletableFuture<? extends Message>> service) {
    return on("node", empty, (request, _) -> service.apply(request));
  }

  private static <Q extends Message> HttpRoutes.Handler on(
      String pathField, Q empty, Service<Q> service) {
    FieldDescriptor field = requireNonNull(empty.getDescriptorForType().findFieldByName(pathField));
    return json(
        (call, caller) -> {
          @SuppressWarnings("unchecked") // A message's builder builds that message's type.
          Q request =
              (Q)
                  call.read(empty.newBuilderForType())
                      .setField(field, call.arguments().getFirst())
                      .build();
          return service.answer(request, caller);
        });
  }
}
