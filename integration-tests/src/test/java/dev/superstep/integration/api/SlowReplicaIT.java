package dev.superstep.integration.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.superstep.integration.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker's way round a frozen process, and its own restart, with no client to retry for it. */
class SlowReplicaIT {
  @Test
  void aFrozenLeaderCostsNoRequestAndARestartedBrokerSeesWhatItAcknowledged(@TempDir Path folder)
      throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(3).asProcesses().start(folder)) {
      cluster.create("c", 1, 3, "body:text");
      Http http = new Http(cluster.http("/").getPort());
      http.ok("PUT", "c/documents/1", "{'body': 'zebra'}");
      String leader = cluster.client().status().getCollections(0).getShards(0).getLeader();
      String routedToLeader =
          IntStream.range(0, 200)
              .mapToObj(i -> "{'query': 'zebra word" + i + "'}")
              .filter(
                  search ->
                      http.ok("POST", "c/route", search)
                          .at("/shards/0/node")
                          .asText()
                          .equals(leader))
              .findFirst()
              .orElseThrow();

      signal("-STOP", folder.resolve(leader + ".pid"));
      Http.Answer hedged = http.search("c", routedToLeader);
      assertThat(hedged.ids()).containsExactly("1");
      assertThat(hedged.json().at("/shards/0/node").asText()).isNotEqualTo(leader);
      assertThat(http.ok("PUT", "c/documents/1", "{'body': 'zebra again'}").get("version").asInt())
          .isEqualTo(2);

      // The frozen replica wakes up behind, and the broker with no memory of the write.
      cluster.kill(List.of("broker-1"));
      cluster.start("broker-1");
      await().atMost(TestCluster.PATIENCE).untilAsserted(() -> http.ok("GET", "c", ""));
      signal("-CONT", folder.resolve(leader + ".pid"));
      AtomicInteger word = new AtomicInteger();
      await()
          .atMost(TestCluster.PATIENCE)
          .pollInterval(Duration.ofMillis(10))
          .until(
              () -> {
                JsonNode answer =
                    http.search("c", "{'query': 'zebra w" + word.incrementAndGet() + "'}").json();
                assertThat(answer.at("/hits/0/version").asInt()).isEqualTo(2);
                return answer.at("/shards/0/node").asText().equals(leader);
              });
    }
  }

  private static void signal(String signal, Path pidFile) throws Exception {
    String pid = Files.readString(pidFile).strip();
    assertThat(new ProcessBuilder("sh", "-c", "kill \"$0\" \"$1\"", signal, pid).start().waitFor())
        .isZero();
  }
}
