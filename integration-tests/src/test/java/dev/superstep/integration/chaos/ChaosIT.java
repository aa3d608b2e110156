package dev.superstep.integration.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ObjectArrays;
import dev.superstep.cli.Superstep;
import dev.superstep.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chaos command on local processes. */
class ChaosIT {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @Test
  void killsPausesAndAWipeBreakNoPromise(@TempDir Path folder) throws Exception {
    long seed = Long.getLong("superstep.seed", 1);
    String faults = "--faults=kill-leader,pause-leader,wipe-node";
    int status = chaos("--seed=" + seed, "--seconds=0", faults, "--json", "--out=" + folder);

    assertThat(status).as("%s%s", err.toString(UTF_8), out.toString(UTF_8)).isZero();
    JsonNode result = new ObjectMapper().readTree(out.toByteArray());
    assertThat(result.get("acknowledged").asLong()).isPositive();
    assertThat(result.get("lost").asLong()).isZero();
    assertThat(result.get("stale").asLong()).isZero();
    assertThat(result.get("faults").asLong()).isEqualTo(3);
    assertThat(result.get("overlapping").asLong()).isZero();
    assertThat(result.get("episodes"))
        .as("%s", result)
        .filteredOn(episode -> episode.get("fault").asText().equals("kill-leader"))
        .singleElement()
        .matches(episode -> episode.get("failedFresh").asLong() == 0, "failed no fresh read");
    assertThat(folder.resolve("chaos-" + seed + ".html"))
        .content(UTF_8)
        .contains("Passed", "wipe-node");
  }

  @Test
  void changesAmidFailuresBreakNoPromise(@TempDir Path folder) throws Exception {
    long seed = Long.getLong("superstep.seed", 1);
    String faults = "--faults=kill-follower,drain-node,create-collection,change-replicas";
    int status =
        chaos("--seed=" + seed, "--seconds=0", faults, "--overlap=4", "--json", "--out=" + folder);

    assertThat(status).as("%s%s", err.toString(UTF_8), out.toString(UTF_8)).isZero();
    JsonNode result = new ObjectMapper().readTree(out.toByteArray());
    assertThat(result.get("faults").asLong()).isEqualTo(4);
    assertThat(result.get("overlapping").asLong()).as("%s", result).isGreaterThanOrEqualTo(2);
    assertThat(result.get("cacheHits").asLong()).isBetween(1L, result.get("compared").asLong());
  }

  @Test
  void anOverlapOutOfRangeIsWrongUsage() {
    assertThat(chaos("--overlap=0")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("--overlap must be from 1 to 4");
  }

  @Test
  void aNetworkFaultWithoutContainersIsWrongUsage() {
    assertThat(chaos("--faults=isolate-leader")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("isolate-leader needs --docker");
  }

  private int chaos(String... options) {
    String[] arguments = ObjectArrays.concat("chaos", options);
    return Superstep.run(
        new Terminal(InputStream.nullInputStream(), out, err, Map.of()), arguments);
  }
}
