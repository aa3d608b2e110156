package dev.superstep.integration.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.cli.Superstep;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.cli.local.LaunchOptions;
import dev.superstep.cli.local.LocalCluster;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.client.ClientBuilder;
import dev.superstep.client.SuperstepClient;
import dev.superstep.common.server.Role;
import dev.superstep.common.server.TlsFiles;
import dev.superstep.integration.TestCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/**
 * Two nodes and a broker as processes with small heaps, set up with the commands that a user would
 * run: mutual TLS inside, TLS and a key for each role outside, and every request in the slow log.
 */
final class SecuredCluster implements AutoCloseable {
  final Path certificates;
  final Path keyFile;
  final Map<Role, String> keys = new EnumMap<>(Role.class);
  final LocalCluster servers;
  private final HttpClient http;

  /** What a command printed, and how it ended. */
  record Run(int status, String out, String err) {}

  SecuredCluster(Path folder) throws Exception {
    certificates = folder.resolve("tls");
    keyFile = folder.resolve("keys");
    assertThat(run(Map.of(), "certs", certificates.toString()).status()).isZero();
    for (Role role : Role.values()) {
      keys.put(
          role,
          run(Map.of(), "keys", "add", keyFile.toString(), role + "er", "--role", role.toString())
              .out()
              .strip());
    }
    List<String> every = List.of("--cluster-tls=" + certificates, "--slow-query=0");
    LaunchOptions options =
        LaunchOptions.defaults()
            .withNodeHeap("128m")
            .withBrokerHeap("128m")
            .withJavaOptions(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"))
            .withNodeArguments(every)
            .withBrokerArguments(
                List.of(
                    every.getFirst(),
                    every.getLast(),
                    // These JVMs encrypt in plain Java, which takes a busy machine long for 32 MB.
                    "--search-timeout=60s",
                    "--public-tls=" + certificates,
                    "--api-keys=" + keyFile));
    servers = LocalCluster.at(folder.resolve("cluster"), ClusterLayout.onFreePorts(2, 1), options);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(
        null,
        new TrustManager[] {TlsFiles.inFolder(certificates, TlsFiles.BROKER).trustManager()},
        null);
    http = HttpClient.newBuilder().sslContext(tls).version(HttpClient.Version.HTTP_1_1).build();
  }

  static Run run(Map<String, String> environment, String... arguments) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    int status =
        Superstep.run(
            new Terminal(InputStream.nullInputStream(), out, err, environment), arguments);
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a client command with this role's key. */
  Run run(Role role, String... arguments) {
    return run(
        Map.of(
            "SUPERSTEP_BROKER", servers.layout().grpcAddress(1),
            "SUPERSTEP_TLS_CA", certificates.resolve("ca.pem").toString(),
            "SUPERSTEP_API_KEY", keys.get(role)),
        arguments);
  }

  /** A client with this key, or with none if it is null. */
  SuperstepClient client(String key) throws IOException {
    ClientBuilder builder =
        SuperstepClient.builder(List.of(servers.layout().grpcAddress(1)))
            .trust(certificates.resolve("ca.pem"))
            .timeout(TestCluster.PATIENCE);
    return (key == null ? builder : builder.apiKey(key)).build();
  }

  HttpRequest.Builder request(String key, String method, String path, String body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("https://" + servers.layout().httpAddress(1) + path))
            .timeout(TestCluster.PATIENCE)
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return key == null ? request : request.header("authorization", "Bearer " + key);
  }

  HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<String> asAdmin(String method, String path, String body) throws Exception {
    return send(request(keys.get(Role.ADMIN), method, path, body));
  }

  String log(String server) throws IOException {
    return Files.readString(servers.logFile(server));
  }

  @Override
  public void close() throws IOException {
    http.shutdownNow();
    for (String server : servers.layout().serverNames()) {
      servers.kill(server);
    }
  }
}
