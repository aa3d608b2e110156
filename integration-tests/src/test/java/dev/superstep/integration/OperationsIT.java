package dev.superstep.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.superstep.cli.Superstep;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.v1.NodeStatus;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An operator's commands, from the command line to the nodes. */
@Timeout(300)
class OperationsIT {
  @TempDir Path folder;
  private String broker;

  @Test
  void changesReplicasThenDrainsRemovesAndChecksANode() throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(3).start(folder)) {
      broker = cluster.layout().grpcAddress(1);
      cluster.create("books", 2, 1, "title:text");
      for (int id = 0; id < 10; id++) {
        cluster.client().put("books", "b" + id, "{\"title\": \"Emma\"}");
      }

      assertThat(run(1, "replicas", "books", "4")).contains("4 replicas need 4 nodes");
      assertThat(run(0, "replicas", "books", "3")).contains("books has 3 replicas");
      assertThat(run(1, "drain", "node-1")).contains("add a node or lower its replicas");
      assertThat(run(1, "drain", "node-9")).contains("node-9");
      assertThat(run(1, "remove-node", "node-1")).contains("drain it first");

      try (HttpClient http = HttpClient.newHttpClient()) {
        HttpRequest two =
            HttpRequest.newBuilder(cluster.http("/v1/collections/books/replicas"))
                .PUT(HttpRequest.BodyPublishers.ofString("{\"replicas\": 2}"))
                .build();
        assertThat(http.send(two, HttpResponse.BodyHandlers.ofString()).body())
            .contains("\"moving\":true");
      }
      assertThat(run(0, "drain", "node-1")).contains("node-1 is empty");
      assertThat(run(0, "remove-node", "node-1")).contains("Removed node-1");

      await()
          .atMost(TestCluster.PATIENCE)
          .until(() -> cluster.client().status().getHealth().equals("healthy"));
      assertThat(cluster.client().status().getNodesList())
          .extracting(NodeStatus::getId)
          .containsExactly("node-2", "node-3");
      assertThat(cluster.client().search("books", "emma").getHitsList()).hasSize(10);
      assertThat(run(1, "check", folder.resolve("node-2").toString())).contains("in use");
    }

    assertThat(run(0, "check", folder.toString()))
        .contains("node-2", "node-3")
        .containsPattern("shard 1 of books +ok");
    try (Stream<Path> files = Files.walk(folder.resolve("node-3"))) {
      Path segment =
          files
              .filter(file -> file.toString().matches(".*/snapshots/.*\\.segment"))
              .findFirst()
              .orElseThrow();
      byte[] bytes = Files.readAllBytes(segment);
      bytes[bytes.length / 2] ^= 1;
      Files.write(segment, bytes);
      assertThat(run(1, "check", folder.toString())).contains(segment + " is damaged");
    }
  }

  private String run(int expectedStatus, String... arguments) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            InputStream.nullInputStream(), output, output, Map.of("SUPERSTEP_BROKER", broker));
    assertThat(Superstep.run(terminal, arguments)).as("%s", output).isEqualTo(expectedStatus);
    return output.toString(UTF_8);
  }
}
