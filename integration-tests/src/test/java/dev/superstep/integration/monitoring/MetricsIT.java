package dev.superstep.integration.monitoring;

import static dev.superstep.integration.TestCluster.PATIENCE;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.superstep.integration.TestCluster;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsIT {
  private static final Pattern NAME = Pattern.compile("superstep_\\w+");
  private static final String LINE =
      "# HELP superstep_\\w+ .+|# TYPE superstep_\\w+ (counter|gauge|summary)"
          + "|superstep_\\w+(\\{\\w+=\"[^\"]*\"(,\\w+=\"[^\"]*\")*})? (NaN|-?[\\d.]+(E-?\\d+)?)";

  @Test
  void serversExportEveryMetricThatTheDashboardTheConsoleAndTheManualName(@TempDir Path folder)
      throws Exception {
    Path root = Path.of("").toAbsolutePath().getParent();
    List<String> expressions =
        new ObjectMapper()
            .readTree(root.resolve("deploy/grafana/superstep.json").toFile())
            .findValuesAsText("expr");
    assertThat(expressions).isNotEmpty().allMatch(expression -> NAME.matcher(expression).find());
    String manual = Files.readString(root.resolve("docs/monitoring.md"));

    try (TestCluster cluster = TestCluster.builder().start(folder)) {
      cluster.create("books", 2, 1, "title:text");
      cluster.client().put("books", "1", "{\"title\": \"Emma\"}");
      cluster.client().search("books", "emma");
      URI node = URI.create("http://127.0.0.1:" + cluster.layout().httpPort("node-1") + "/metrics");
      await()
          .atMost(PATIENCE)
          .untilAsserted(() -> assertThat(read(node)).contains("superstep_shard_documents{"));

      for (URI server : List.of(node, cluster.http("/metrics"))) {
        List<String> lines = read(server).lines().toList();
        assertThat(lines).allSatisfy(line -> assertThat(line).matches(LINE));
        assertThat(lines.stream().map(line -> line.substring(0, line.lastIndexOf(' '))))
            .doesNotHaveDuplicates();
        assertThat(namesAfter("# HELP ", lines)).isEqualTo(namesAfter("# TYPE ", lines));
      }
      String exported = read(node) + read(cluster.http("/metrics"));
      assertThat(exported).contains("superstep_broker_search_seconds_count 1\n");
      assertThat(names(exported))
          .containsAll(names(String.join(" ", expressions)))
          .containsAll(names(read(cluster.http("/console/charts.js"))))
          .containsAll(names(manual));
    }
  }

  private static Set<String> names(String text) {
    return NAME.matcher(text).results().map(MatchResult::group).collect(toSet());
  }

  private static List<String> namesAfter(String start, List<String> lines) {
    return lines.stream()
        .filter(line -> line.startsWith(start))
        .map(line -> line.split(" ", -1)[2])
        .toList();
  }

  private static String read(URI uri) throws IOException {
    try (InputStream in = uri.toURL().openStream()) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
