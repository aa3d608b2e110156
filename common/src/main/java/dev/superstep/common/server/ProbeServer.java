package dev.superstep.common.server;

import static java.net.HttpURLConnection.HTTP_FORBIDDEN;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.net.HttpURLConnection.HTTP_UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.codahale.metrics.MetricRegistry;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.function.BooleanSupplier;

/** A node's HTTP port: {@code /metrics}, {@code /healthz} and {@code /readyz}, and no data. */
public final class ProbeServer implements AutoCloseable {
  private final HttpServer server;
  private final Security security;
  private final MetricRegistry metrics;
  private final BooleanSupplier ready;

  private ProbeServer(
      HttpServer server, Security security, MetricRegistry metrics, BooleanSupplier ready) {
    this.server = server;
    this.security = security;
    this.metrics = metrics;
    this.ready = ready;
  }

  /** Listens until closed. */
  public static ProbeServer start(
      String host, int port, Security security, MetricRegistry metrics, BooleanSupplier ready) {
    security.checkClusterHost(host);
    HttpServer server;
    try {
      server = HttpServer.create(new InetSocketAddress(Listening.resolve(host), port), 0);
    } catch (IOException e) {
      throw Listening.failure(host, port, e);
    }
    var probes = new ProbeServer(server, security, metrics, ready);
    server.createContext("/", probes::handle);
    server.setExecutor(Thread::startVirtualThread);
    server.start();
    return probes;
  }

  /** The port, which the system chose if 0 was asked for. */
  public int port() {
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      switch (String.valueOf(exchange.getRequestURI().getPath())) {
        case "/metrics" -> sendMetrics(exchange);
        case "/healthz" -> send(exchange, HTTP_OK, "ok\n");
        case "/readyz" -> {
          boolean serving = ready.getAsBoolean();
          send(exchange, serving ? HTTP_OK : HTTP_UNAVAILABLE, serving ? "ready\n" : "not ready\n");
        }
        default -> send(exchange, HTTP_NOT_FOUND, "a node serves /metrics, /healthz and /readyz\n");
      }
    }
  }

  private void sendMetrics(HttpExchange exchange) throws IOException {
    try {
      SiteCheck.checkHost(exchange.getRequestHeaders().getFirst("Host"), security);
    } catch (SuperstepException refusal) {
      send(exchange, HTTP_FORBIDDEN, refusal.getMessage() + "\n");
      return;
    }
    send(exchange, HTTP_OK, PrometheusText.render(metrics));
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(UTF_8);
    boolean headersOnly = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", PrometheusText.CONTENT_TYPE);
    exchange.sendResponseHeaders(status, headersOnly ? -1 : body.length);
    if (!headersOnly) {
      exchange.getResponseBody().write(body);
    }
  }
}
