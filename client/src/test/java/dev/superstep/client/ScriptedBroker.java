package dev.superstep.client;

import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import io.grpc.util.MutableHandlerRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * A gRPC server on a free port that answers as a test tells it to, and records what it was sent.
 */
final class ScriptedBroker implements AutoCloseable {
  final List<Object> requests = new CopyOnWriteArrayList<>();
  final List<String> keys = new CopyOnWriteArrayList<>();
  private final MutableHandlerRegistry services = new MutableHandlerRegistry();
  private final Server server;

  ScriptedBroker() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .fallbackHandlerRegistry(services)
            .build()
            .start();
  }

  <Q, A> void answer(MethodDescriptor<Q, A> method, Function<Q, A> script) {
    serve(
        method,
        (request, answer) -> {
          try {
            answer.onNext(script.apply(request));
            answer.onCompleted();
          } catch (StatusRuntimeException e) {
            answer.onError(e);
          }
        });
  }

  /** The script may send any number of answers, and need not end the call. */
  <Q, A> void serve(MethodDescriptor<Q, A> method, BiConsumer<Q, StreamObserver<A>> script) {
    ServerCallHandler<Q, A> handler =
        ServerCalls.asyncServerStreamingCall(
            (request, answer) -> {
              requests.add(request);
              script.accept(request, answer);
            });
    Metadata.Key<String> key = Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
    services.addService(
        ServerServiceDefinition.builder(method.getServiceName())
            .addMethod(
                method,
                (call, headers) -> {
                  keys.add(String.valueOf(headers.get(key)));
                  return handler.startCall(call, headers);
                })
            .build());
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  @Override
  public void close() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }
}
