package dev.superstep.integration.clicks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.superstep.client.SuperstepClient;
import dev.superstep.common.testing.Seeds;
import dev.superstep.integration.TestCluster;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.Hit;
import dev.superstep.v1.RelatedRequest;
import dev.superstep.v1.RelatedResponse;
import dev.superstep.v1.RelatedTerm;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClicksIT {
  private static TestCluster cluster;
  private static SuperstepClient client;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster = TestCluster.builder().nodes(3).brokers(2).start(folder);
    client = cluster.client();
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @Test
  void relatedEqualsAScanOfTheClicksOnOneShardAndOnFive() {
    List<String> collections = List.of("one", "five");
    cluster.create("one", 1, 1, "body:text");
    cluster.create("five", 5, 1, "body:text");
    Seeds.run(
        random -> {
          ClickLog log = new ClickLog();
          Set<String> live = new HashSet<>();
          for (int step = 0; step < Seeds.scaled(300); step++) {
            String id = "d" + random.nextInt(40);
            List<String> terms = terms(random);
            if (live.add(id) || random.nextInt(30) == 0) {
              collections.forEach(name -> client.put(name, id, "{\"body\": \"" + id + "\"}"));
            } else if (random.nextInt(30) == 0) {
              collections.forEach(name -> client.delete(name, id));
              live.remove(id);
              log.delete(id);
            } else {
              collections.forEach(name -> client.click(click(name, String.join(" ", terms), id)));
              log.click(terms, id);
            }
            if (step % 5 == 0) {
              RelatedResponse answer = related("one", String.join(" ", terms));
              assertThat(related("five", String.join(" ", terms))).isEqualTo(answer);
              assertMatches(answer, log, terms);
            }
          }
        });
  }

  @Test
  void aClickIsCountedOnceSeenThroughAnotherBrokerAndOutlivesItsNodes() throws Exception {
    cluster.create("kept", 2, 3, "body:text");
    client.put("kept", "a", "{}");
    ClickRequest click = click("kept", "Café", "a").toBuilder().setWriteId("once").build();
    String token = client.click(click).getToken();
    RelatedRequest request =
        RelatedRequest.newBuilder().setCollection("kept").setQuery("cafe").setAfter(token).build();
    assertThat(cluster.client(2).related(request).getHitsList()).hasSize(1);

    for (String node : cluster.layout().nodeNames()) {
      cluster.stop(node);
    }
    cluster.up();
    cluster.awaitHealthy();
    cluster.client(2).click(click);
    assertThat(cluster.client(2).related(request).getHitsList())
        .extracting(Hit::getScore)
        .containsExactly(1f);
  }

  @Test
  void mistakesNameTheirCause() {
    cluster.create("errors", 1, 1, "body:text");
    assertThatThrownBy(() -> client.click(click("errors", "red", "nothing")))
        .hasMessage("NOT_FOUND: there is no document \"nothing\"");
    assertThatThrownBy(() -> client.click(click("errors", "?!", "a")))
        .hasMessageContainingAll("INVALID_ARGUMENT", "at least one word");
    assertThatThrownBy(() -> related("absent", "red"))
        .hasMessageContainingAll("NOT_FOUND", "absent");
    assertThatThrownBy(
            () ->
                client.related(
                    RelatedRequest.newBuilder().setCollection("errors").setLimit(1001).build()))
        .hasMessageContaining("from 0 to 1000");
    assertThat(related("errors", "")).isEqualTo(RelatedResponse.getDefaultInstance());
  }

  @Test
  void clicksLeadOnToMoreDocumentsOverHttpAndOnTheCommandLine() throws Exception {
    cluster.create("shop", 2, 1, "name:text");
    client.put("shop", "1", "{\"name\": \"Road runner\"}");
    client.put("shop", "2", "{\"name\": \"Trail runner\"}");
    post("clicks", "{\"query\": \"sneakers\", \"id\": \"1\"}");
    post("clicks", "{\"query\": \"trainers\", \"id\": \"1\"}");
    assertThat(cluster.command("click", "shop", "trainers", "2")).contains("Recorded");

    JsonNode answer = post("related", "{\"query\": \"sneakers\"}");
    assertThat(answer.get("terms")).hasToString("[{\"term\":\"trainers\",\"weight\":0.5}]");
    assertThat(answer.get("hits").findValuesAsText("score")).containsExactly("1.5", "0.5");
    assertThat(answer.at("/hits/1/document/name").asText()).isEqualTo("Trail runner");
    assertThat(cluster.command("related", "shop", "sneakers"))
        .containsSubsequence("Road runner", "Trail runner", "Related words: trainers");
  }

  /** Sums in another order round differently, so near ties may fall either way. */
  private static void assertMatches(RelatedResponse answer, ClickLog log, List<String> query) {
    Map<String, Double> suggested =
        answer.getTermsList().stream().collect(toMap(RelatedTerm::getTerm, RelatedTerm::getWeight));
    assertBest(
        answer.getTermsList().stream().map(t -> Map.entry(t.getTerm(), t.getWeight())).toList(),
        log.suggestions(query));
    assertBest(
        answer.getHitsList().stream()
            .map(h -> Map.entry(h.getId(), (double) h.getScore()))
            .toList(),
        log.scores(query, suggested));
    answer.getHitsList().forEach(hit -> assertThat(hit.getDocument()).contains(hit.getId()));
  }

  private static void assertBest(List<Map.Entry<String, Double>> found, Map<String, Double> all) {
    List<Double> best = all.values().stream().sorted(Comparator.reverseOrder()).limit(10).toList();
    assertThat(found).hasSameSizeAs(best).doesNotHaveDuplicates();
    for (int i = 0; i < best.size(); i++) {
      assertThat(found.get(i).getValue())
          .isCloseTo(best.get(i), within(1e-4))
          .isCloseTo(all.get(found.get(i).getKey()), within(1e-4));
    }
  }

  private static List<String> terms(Random random) {
    return IntStream.range(0, random.nextInt(1, 4))
        .mapToObj(_ -> "w" + random.nextInt(1 + random.nextInt(25)))
        .distinct()
        .toList();
  }

  private static ClickRequest click(String collection, String query, String id) {
    return ClickRequest.newBuilder().setCollection(collection).setQuery(query).setId(id).build();
  }

  private static RelatedResponse related(String collection, String query) {
    return client.related(
        RelatedRequest.newBuilder().setCollection(collection).setQuery(query).build());
  }

  private static JsonNode post(String route, String body) throws Exception {
    try (HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
      HttpResponse<String> response =
          http.send(
              HttpRequest.newBuilder(cluster.http("/v1/collections/shop/" + route))
                  .POST(HttpRequest.BodyPublishers.ofString(body, UTF_8))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
      return new ObjectMapper().readTree(response.body());
    }
  }
}
