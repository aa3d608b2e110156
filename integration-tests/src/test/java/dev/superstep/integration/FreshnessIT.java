package dev.superstep.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.v1.Hit;
import dev.superstep.v1.SearchRequest;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The very next search sees a write: through the same broker, or another with its token. */
class FreshnessIT {
  private static TestCluster cluster;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster = TestCluster.builder().nodes(3).brokers(2).start(folder);
    cluster.create("zoo", 2, 3, "body:text");
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @Test
  void aTokenCarriesAPutAndADeleteToAnotherBroker() {
    assertThat(ids(2, search("zebra"))).isEmpty();
    String token = cluster.client().put("zoo", "z", "{\"body\": \"zebra\"}").getToken();
    assertThat(ids(2, search("zebra").setAfter(token))).containsExactly("z");
    token = cluster.client().delete("zoo", "z").getToken();
    assertThat(ids(2, search("zebra").setAfter(token))).isEmpty();
  }

  /** The query repeats, so each round also has to beat the answer that the one before cached. */
  @Test
  void aThousandRoundsOfWriteThenSearchNeverMiss() {
    for (int round = 0; round < 1000; round++) {
      String id = "pen" + round % 7;
      String document = "{\"body\": \"animal" + round % 50 + " round" + round + "\"}";
      String token = cluster.client().put("zoo", id, document).getToken();
      SearchRequest.Builder request = search("animal" + round % 50);
      int broker = round % 4 < 2 ? 1 : 2;
      if (round % 4 == 2) {
        request.setAfter(token);
      } else if (round % 4 == 3) {
        request.setConsistency("strict");
      }
      assertThat(cluster.searches(broker).search(request.build()).getHitsList())
          .as("round " + round)
          .extracting(Hit::getDocument)
          .containsExactly(document);
    }
  }

  private static SearchRequest.Builder search(String query) {
    return SearchRequest.newBuilder().setCollection("zoo").setQuery(query);
  }

  private static List<String> ids(int broker, SearchRequest.Builder request) {
    return cluster.searches(broker).search(request.build()).getHitsList().stream()
        .map(Hit::getId)
        .toList();
  }
}
