package dev.superstep.integration.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.integration.TestCluster;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThreadsIT {
  @Test
  void anOperatorChangesTheThreadsOfARunningNode(@TempDir Path folder) throws Exception {
    try (TestCluster cluster = TestCluster.builder().start(folder);
        HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
      cluster.create("notes", 1, 1, "body:text");
      assertThat(cluster.command("threads", "node-1", "5")).contains("node-1: 5 threads");
      cluster.client().put("notes", "1", "{\"body\": \"zebra\"}");

      assertThat(put(http, cluster, "node-1", 1)).contains("{\"node\":\"node-1\",\"threads\":1}");
      assertThat(cluster.node("node-1").metrics().getGauges().get("solver.threads").getValue())
          .isEqualTo(1);
      assertThat(cluster.client().search("notes", "zebra").getHitsCount()).isEqualTo(1);

      assertThat(put(http, cluster, "node-1", 0)).contains("INVALID_ARGUMENT", "from 1 to 256");
      assertThat(put(http, cluster, "node-9", 2)).contains("NOT_FOUND", "node-9");
    }
  }

  private static String put(HttpClient http, TestCluster cluster, String node, int threads)
      throws Exception {
    return http.send(
            HttpRequest.newBuilder(cluster.http("/v1/nodes/" + node + "/threads"))
                .PUT(HttpRequest.BodyPublishers.ofString("{\"threads\": " + threads + "}"))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .body();
  }
}
