package dev.superstep.benchmarks.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.superstep.benchmarks.Bench;
import dev.superstep.common.query.Query;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineBenchmarkTest {
  @Test
  void rowsHoldTheQueriesAndCachesThatTheirNamesPromise(@TempDir Path folder) throws IOException {
    Path corpus = folder.resolve("corpus");
    Path queries = folder.resolve("queries");
    Files.write(
        corpus,
        IntStream.range(0, 200)
            .mapToObj(i -> "{\"body\": \"red fox runs\", \"words\": %d}".formatted(i))
            .toList());
    Files.write(queries, List.of("red", "red red", "red fox", "fox red", "red whale", "fox runs"));

    StringWriter output = new StringWriter();
    int status =
        Bench.commandLine()
            .setOut(new PrintWriter(output))
            .execute(
                "engine",
                "--corpus=" + corpus,
                "--queries=" + queries,
                "--seconds=0.001",
                "--warm-up=0.001",
                "--json");

    assertThat(status).as("%s", output).isZero();
    Map<String, JsonNode> rows = new HashMap<>();
    for (String line : output.toString().lines().toList()) {
      JsonNode row = new ObjectMapper().readTree(line);
      rows.put(row.get("case").asText(), row);
    }
    assertThat(rows.get("union-10").get("queries").asInt()).isEqualTo(6);
    assertThat(rows.get("intersection-10").get("queries").asInt()).isEqualTo(3);
    assertThat(rows.get("phrase-10").get("queries").asInt()).isEqualTo(2);
    assertThat(rows.get("phrase-10-matching").get("ratio"))
        .isEqualTo(rows.get("phrase-10").get("ratio"));
    assertThat(rows.get("filtered-10").get("luceneCacheHits").asInt()).isZero();
    assertThat(rows.get("filtered-10-repeated").get("luceneCacheHits").asInt()).isPositive();
  }

  @Test
  void filtersVaryFromQueryToQuery() {
    Stream<Query> filters =
        IntStream.range(0, 100)
            .mapToObj(i -> Case.FILTERED_10.pair(List.of("word" + i)).superstep().query())
            .map(query -> ((Query.Bool) query).filter().getFirst());

    assertThat(filters.distinct()).hasSizeGreaterThan(90);
  }
}
