package dev.superstep.common.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class GrpcServersTest {
  private static final String LOOPBACK = "127.0.0.1";

  @Test
  void reportsItsHealth() {
    try (var server = GrpcServers.internal(LOOPBACK, 0, Security.NONE).start()) {
      ManagedChannel channel = GrpcChannels.toNode(LOOPBACK, server.port(), Security.NONE);
      var health = HealthGrpc.newBlockingStub(channel);
      var request = HealthCheckRequest.getDefaultInstance();
      assertThat(health.check(request).getStatus()).isEqualTo(ServingStatus.SERVING);
      server.setServing(false);
      assertThat(health.check(request).getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
      channel.shutdownNow();
    }
  }

  @Test
  void namesAPortInUse() {
    try (var first = GrpcServers.internal(LOOPBACK, 0, Security.NONE).start()) {
      String message = "port " + first.port() + " on 127.0.0.1 is already in use";
      assertThatThrownBy(
              () -> GrpcServers.forClients(LOOPBACK, first.port(), Security.NONE).start())
          .hasMessage(message);
      assertThatThrownBy(
              () ->
                  ProbeServer.start(
                      LOOPBACK, first.port(), Security.NONE, new MetricRegistry(), () -> true))
          .hasMessage(message);
    }
  }

  @Test
  void refusesOtherAddressesWithoutAuthenticationUnlessToldInsecure() {
    assertThatThrownBy(() -> GrpcServers.internal("0.0.0.0", 0, Security.NONE))
        .hasMessageContainingAll("0.0.0.0", "--cluster-tls", "--insecure");
    assertThatThrownBy(() -> GrpcServers.forClients("::", 0, Security.NONE))
        .hasMessageContainingAll("--api-keys", "--insecure");
    assertThat(GrpcServers.forClients("0.0.0.0", 0, Security.INSECURE)).isNotNull();
  }

  @Test
  void probesFollowReadiness() throws Exception {
    var ready = new AtomicBoolean();
    try (var probes =
            ProbeServer.start(LOOPBACK, 0, Security.NONE, new MetricRegistry(), ready::get);
        var http = HttpClient.newHttpClient()) {
      assertThat(get(http, probes, "/healthz").statusCode()).isEqualTo(200);
      assertThat(get(http, probes, "/readyz").statusCode()).isEqualTo(503);
      ready.set(true);
      assertThat(get(http, probes, "/readyz").statusCode()).isEqualTo(200);
      assertThat(get(http, probes, "/metrics").body()).contains("superstep_jvm_heap_used_bytes ");
    }
  }

  @Test
  void everyCodeSurvivesTheTripThroughGrpc() {
    for (Code code : Code.values()) {
      var sent = Statuses.toException(new CompletionException(new SuperstepException(code, "why")));
      SuperstepException received = Statuses.fromThrowable(sent);
      assertThat(received.code()).isEqualTo(code);
      assertThat(received).hasMessage("why");
    }
  }

  @Test
  void aRequestIdIsKeptOnlyIfItIsPlain() {
    assertThat(RequestId.orNew("order-17_a.b")).isEqualTo("order-17_a.b");
    for (String given : new String[] {null, "", "a\nb", "a b", "\u001b[2J", "x".repeat(65)}) {
      assertThat(RequestId.orNew(given)).matches("[0-9a-f]{16}");
    }
  }

  @Test
  void aFailedCallNamesItsRequestId() {
    assertFailureNamesItsRequestId(GrpcServers.forClients(LOOPBACK, 0, Security.NONE));
  }

  @Test
  void aCallThatAnInterceptorRefusesNamesItsRequestId() {
    ServerInterceptor refusing =
        new ServerInterceptor() {
          @Override
          public <Q, A> ServerCall.Listener<Q> interceptCall(
              ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
            call.close(Status.UNAUTHENTICATED, new Metadata());
            return new ServerCall.Listener<>() {};
          }
        };
    assertFailureNamesItsRequestId(
        GrpcServers.forClients(LOOPBACK, 0, Security.NONE).intercept(refusing));
  }

  private static void assertFailureNamesItsRequestId(GrpcServers.Builder builder) {
    try (var server = builder.start()) {
      ManagedChannel channel = GrpcChannels.toNode(LOOPBACK, server.port(), Security.NONE);
      var unknown = HealthCheckRequest.newBuilder().setService("unknown").build();
      var key = Metadata.Key.of(RequestId.HEADER, Metadata.ASCII_STRING_MARSHALLER);
      assertThatThrownBy(() -> HealthGrpc.newBlockingStub(channel).check(unknown))
          .isInstanceOfSatisfying(
              StatusRuntimeException.class,
              failure -> assertThat(failure.getTrailers().get(key)).matches("[0-9a-f]{16}"));
      channel.shutdownNow();
    }
  }

  private static HttpResponse<String> get(HttpClient http, ProbeServer server, String path)
      throws Exception {
    URI uri = URI.create("http://127.0.0.1:" + server.port() + path);
    return http.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
  }
}
