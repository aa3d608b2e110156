package dev.superstep.integration.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.integration.TestCluster;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fails on a change that would break a program written against a release. */
class ReleasedApiIT {
  @ParameterizedTest
  @ValueSource(strings = "api-1.txt")
  void messagesRpcsClientClassesAndCommandsHaveOnlyGrown(String name) throws Exception {
    Set<String> present = ApiFacts.ofThisRelease();
    // A release freezes this file as its own sample.
    Files.write(Files.createDirectories(Path.of("target")).resolve("api.txt"), present);

    List<String> released = Files.readAllLines(Samples.path(name));
    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(fact -> !present.contains(fact)))
        .as("what was released and is no longer so")
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = "routes-1.txt")
  void everyHttpRouteIsStillServed(String name, @TempDir Path folder) throws Exception {
    List<String> routes = new ArrayList<>(Files.readAllLines(Samples.path(name)));
    List<String> neverServed = List.of("PUT /v1/status", "GET /v1/nothing");
    routes.addAll(neverServed);
    List<String> missing = new ArrayList<>();
    try (TestCluster cluster = TestCluster.builder().start(folder);
        HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
      for (String route : routes) {
        String[] parts = route.split(" ");
        // A method that no route takes is answered with those that the path does take.
        HttpRequest request =
            HttpRequest.newBuilder(cluster.http(parts[1].replace("{}", "x")))
                .method("TRACE", HttpRequest.BodyPublishers.noBody())
                .build();
        String allowed =
            http.send(request, HttpResponse.BodyHandlers.discarding())
                .headers()
                .firstValue("allow")
                .orElse("");
        if (!List.of(allowed.split(", ")).contains(parts[0])) {
          missing.add(route);
        }
      }
    }
    assertThat(missing).isEqualTo(neverServed);
  }
}
