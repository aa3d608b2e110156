package dev.superstep.cli;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;

/**
 * The container image's health check: exits with 0 if the server beside it is ready. It has a main
 * method of its own because it runs every few seconds, in an image that may have no shell.
 */
public final class HealthCheck {
  private static final int TIMEOUT_MILLIS = 4_000;

  private HealthCheck() {}

  public static void main(String[] arguments) {
    String port = System.getenv().getOrDefault("SUPERSTEP_HTTP_PORT", "7421");
    try {
      URI probe = URI.create("http://127.0.0.1:" + port + "/readyz");
      HttpURLConnection connection =
          (HttpURLConnection) probe.toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      System.exit(connection.getResponseCode() == HttpURLConnection.HTTP_OK ? 0 : 1);
    } catch (IOException e) {
      System.err.println("not ready: " + e.getMessage());
      System.exit(1);
    }
  }
}
