package dev.superstep.integration.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.superstep.cli.Superstep;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.integration.TestCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/query-language.md over HTTP and through the command line's gRPC. */
class QueryReferenceIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String NAME = "shop";

  private static String page;
  private static TestCluster cluster;
  private static HttpClient http;

  @TempDir static Path folder;

  @BeforeAll
  static void start() throws Exception {
    Path root = Path.of("").toAbsolutePath();
    while (!Files.exists(root.resolve("docs/query-language.md"))) {
      root = root.getParent();
    }
    page = Files.readString(root.resolve("docs/query-language.md"));
    cluster = TestCluster.builder().start(folder.resolve("cluster"));
    http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    command("create", NAME, "--shards", "3", "--schema", file("schema.json", block("json")));
    command("index", NAME, file("documents.jsonl", block("jsonl")));
    cluster.client().setSynonyms(NAME, block("synonyms").lines().toList());
  }

  @AfterAll
  static void stop() throws Exception {
    http.close();
    cluster.close();
  }

  @Test
  void eachQueryFindsWhatIsShown() throws Exception {
    for (List<String> row : rows("| Query | Finds |")) {
      ObjectNode request = JSON.createObjectNode().put("query", row.get(0)).put("syntax", "strict");
      assertFinds(post("search", request.toString()), row);
      assertFinds(JSON.readTree(command("search", NAME, "--json", "--", row.get(0))), row);
    }
  }

  @Test
  void eachMistakeIsTextOrAnError() throws Exception {
    for (List<String> row : rows("| Query | `lenient` finds |")) {
      ObjectNode request = JSON.createObjectNode().put("query", row.get(0));
      assertFinds(post("search", request.toString()), row);
      JsonNode refusal = post("search", request.put("syntax", "strict").toString());
      assertThat(refusal.at("/error/message").asText()).startsWith(row.get(2));
    }
  }

  @Test
  void eachRequestGivesTheOrderShown() throws Exception {
    for (List<String> row : rows("| Request |")) {
      assertThat(String.join(" ", ids(post("search", row.get(0)))))
          .as(row.get(0))
          .isEqualTo(row.get(1));
    }
  }

  @Test
  void eachStructuredQueryFindsWhatIsShown() throws Exception {
    for (List<String> row : rows("| `structured` |")) {
      assertFinds(post("search", "{\"structured\": " + row.get(0) + "}"), row);
      assertFinds(
          JSON.readTree(command("search", NAME, "--json", "--structured", row.get(0))), row);
    }
  }

  @Test
  void eachTextIsCompletedAsShown() throws Exception {
    for (List<String> row : rows("| Typed |")) {
      JsonNode answer =
          post("complete", JSON.createObjectNode().put("prefix", row.get(0)).toString());
      assertThat(answer.findValuesAsText("text")).containsExactly(row.get(1).split(", "));
      assertThat(JSON.readTree(command("complete", NAME, row.get(0), "--json"))).isEqualTo(answer);
    }
  }

  @Test
  void evalMeasuresTheRankingAndWritesARun() throws Exception {
    String queries = file("queries.tsv", "a\tblue shoes\nb\t-couch\nunjudged\ttable\n");
    String grades = file("qrels.txt", "a 0 1 1\nb 0 3 2\nb 0 4 1\n");
    Path run = folder.resolve("run.txt");
    // The relevant document of a is second; b finds the better of its two.
    assertThat(command("eval", NAME, queries, grades, "--run", run.toString()).lines())
        .map(line -> line.replaceAll(" +", " "))
        .containsExactly("queries 2", "nDCG@10 0.6956", "MAP 0.5000", "recall@100 0.7500");
    assertThat(Files.readAllLines(run))
        .map(line -> line.replaceAll(" [\\d.]+ superstep$", ""))
        .containsExactly("a Q0 2 1", "a Q0 1 2", "b Q0 3 1", "unjudged Q0 4 1");
  }

  private static void assertFinds(JsonNode answer, List<String> row) {
    assertThat(ids(answer).stream().sorted().collect(Collectors.joining(" ")))
        .as(row.get(0))
        .isEqualTo(row.get(1));
  }

  private static List<String> ids(JsonNode answer) {
    assertThat(answer.has("hits")).as("%s", answer).isTrue();
    return answer.get("hits").valueStream().map(hit -> hit.get("id").asText()).toList();
  }

  /** The cells, without backticks, of all tables whose heading begins so. */
  private static List<List<String>> rows(String heading) {
    List<List<String>> rows =
        Arrays.stream(page.split("\n\n"))
            .filter(paragraph -> paragraph.startsWith(heading))
            .flatMap(table -> table.lines().skip(2))
            .map(
                line ->
                    Arrays.stream(line.replace("`", "").split("\\|"))
                        .skip(1)
                        .map(String::strip)
                        .toList())
            .toList();
    assertThat(rows).as(heading).isNotEmpty();
    return rows;
  }

  private static String block(String kind) {
    return page.split("```" + kind + "\n")[1].split("```")[0];
  }

  private static String file(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content).toString();
  }

  private static JsonNode post(String route, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(cluster.http("/v1/collections/" + NAME + "/" + route))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return JSON.readTree(http.send(request, HttpResponse.BodyHandlers.ofString()).body());
  }

  private static String command(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Map<String, String> environment = Map.of("SUPERSTEP_BROKER", cluster.layout().grpcAddress(1));
    int status =
        Superstep.run(
            new Terminal(InputStream.nullInputStream(), out, err, environment), arguments);
    assertThat(status).as(err.toString(UTF_8)).isZero();
    return out.toString(UTF_8);
  }
}
