package dev.superstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackupIT {
  @RegisterExtension static final RunningCluster cluster = new RunningCluster();

  @TempDir static Path backup;
  @TempDir Path copy;

  @BeforeAll
  static void backUp() {
    String lines =
        IntStream.range(0, 3000)
            .mapToObj(
                i ->
                    "{\"id\": %d, \"text\": \"sofas no %d\", \"size\": %s}\n"
                        .formatted(i, i, i == 7 ? "\"large\"" : i))
            .collect(Collectors.joining());
    cluster
        .pipe(
            lines,
            "index",
            "source",
            "-",
            "--schema",
            "{\"fields\": {\"text\": {\"type\": \"text\", \"analyzer\": \"english\"}}}")
        .succeeded();
    assertThat(cluster.run("add-field", "source", "size=long").failedWith(1))
        .contains("1 document");
    cluster.run("synonyms", "source", "sofa, couch").succeeded();
    for (int id = 0; id < 12; id++) {
      for (int click = 0; click <= id % 3; click++) {
        cluster.run("click", "source", "settee kind" + (id + click) % 4, "" + id).succeeded();
      }
    }
    cluster.run("backup", "source", backup.toString()).succeeded();
  }

  @Test
  void restoresIntoAnotherNumberOfShards() {
    assertThat(cluster.run("restore", "twin", backup.toString(), "--shards", "3").succeeded())
        .contains("3,000 documents", "3 shards");

    assertThat(Set.copyOf(cluster.run("export", "twin").lines()))
        .hasSize(3000)
        .isEqualTo(Set.copyOf(cluster.run("export", "source").lines()));
    assertThat(cluster.json("schema", "twin")).isEqualTo(cluster.json("schema", "source"));
    assertThat(cluster.ids("twin", "+couch +size:5")).containsExactly("5");
  }

  @Test
  void carriesTheClicksAndGoesOnCountingThem() {
    cluster.run("restore", "clicked", backup.toString(), "--shards", "5").succeeded();

    assertThat(cluster.json("related", "source", "kind1").get("hits")).hasSize(10);
    for (String query : List.of("settee", "kind1", "kind2 kind3")) {
      assertThat(cluster.json("related", "clicked", query))
          .isEqualTo(cluster.json("related", "source", query));
    }
    cluster.run("click", "clicked", "settee", "8").succeeded();
    assertThat(cluster.json("related", "clicked", "settee").at("/hits/0/id").asText())
        .isEqualTo("8");
  }

  @Test
  void neverOverwrites() {
    assertThat(cluster.run("backup", "source", backup.toString()).failedWith(1))
        .contains("not empty");
    assertThat(cluster.run("restore", "source", backup.toString()).failedWith(1))
        .contains("exists");
    assertThat(cluster.json("search", "source", "*", "--count").get("total").asInt())
        .isEqualTo(3000);
  }

  @ParameterizedTest
  @CsvSource({
    "documents.jsonl.gz, damaged",
    "clicks.jsonl.gz, damaged",
    "collection.json, damaged",
    "SHA256SUMS, incomplete"
  })
  void refusesABackupThatIsNotWhole(String victim, String verdict) throws IOException {
    for (String file :
        List.of("documents.jsonl.gz", "clicks.jsonl.gz", "collection.json", "SHA256SUMS")) {
      byte[] bytes = Files.readAllBytes(backup.resolve(file));
      if (file.equals(victim)) {
        bytes[bytes.length / 2] ^= 1;
      }
      if (!file.equals(victim) || verdict.equals("damaged")) {
        Files.write(copy.resolve(file), bytes);
      }
    }

    assertThat(cluster.run("restore", "broken", copy.toString()).failedWith(1))
        .contains(verdict, victim);
    assertThat(cluster.run("list").succeeded()).doesNotContain("broken");
  }
}
