package dev.superstep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.cli.local.ClusterLayout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SuperstepTest {
  private static final byte[] AMBIGUOUS = "id,day\n1,03/04/2025".getBytes(UTF_8);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "serch shop x | Did you mean search",
        "search shop x --limt 3 | Did you mean --limit",
        "search shop | QUERY",
        "search shop x --limit many | 'many'",
        "search shop x --range-facet price | price=..10",
        "search shop x --broker http://x | HOST:PORT",
        "delete shop | either an ID",
        "index shop - --encoding klingon | klingon",
        "index shop - --type price=money | money",
        "up --nodes 0 | number of nodes",
        "up --node-heap lots | 512m"
      })
  void wrongUsageIsNamedAndExitsWith2(String command, String message) {
    Run run = Run.with(Map.of("HOME", folder.toString()), new byte[0], command.split(" "));

    assertThat(run.failedWith(2)).contains(message);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void completionOffersTheValuesOfOptions() {
    assertThat(Run.of("completion").succeeded().replace("\"", ""))
        .contains("lenient strict plain", "any all", "fresh strict any", "json csv tsv");
  }

  @Test
  void withoutACommandItShowsTheCommands() {
    assertThat(Run.of().failedWith(2)).contains("demo", "search");
    assertThat(Run.of("search", "--help").succeeded()).contains("--limit");
  }

  @Test
  void aFlagOutranksTheEnvironmentWhichOutranksTheFile() throws IOException {
    String file =
        Files.writeString(
                folder.resolve("s.conf"),
                "# dates\ndate-order = mdy\nindex.date-order = dmy\nnodes = 5")
            .toString();
    Map<String, String> both = Map.of("SUPERSTEP_CONFIG", file, "SUPERSTEP_DATE_ORDER", "mdy");

    assertThat(dryRun(Map.of(), "--config", file).succeeded()).contains("2025-04-03");
    assertThat(dryRun(both).succeeded()).contains("2025-03-04");
    assertThat(dryRun(both, "--date-order=dmy").succeeded()).contains("2025-04-03");
  }

  @Test
  void aMistypedSettingIsNamed() throws IOException {
    String file = Files.writeString(folder.resolve("s.conf"), "\nbrokr = x:1").toString();

    assertThat(dryRun(Map.of(), "--config", file).failedWith(2))
        .contains("s.conf:2", "\"brokr\"", "did you mean broker?");
    assertThat(dryRun(Map.of("SUPERSTEP_DATE_ODER", "dmy")).err())
        .contains("SUPERSTEP_DATE_ODER", "SUPERSTEP_DATE_ORDER?");
    assertThat(dryRun(Map.of("SUPERSTEP_DATE_ORDER", "ymd")).failedWith(2))
        .contains("SUPERSTEP_DATE_ORDER: ", "ymd");
  }

  @Test
  void argumentsAndSettingsAreTakenLiterally() {
    Run run =
        Run.with(
            Map.of("SUPERSTEP_COLUMNS", "id,${sys:user.dir}"),
            "1,a".getBytes(UTF_8),
            "index",
            "--dry-run",
            "@shop",
            "-");

    assertThat(run.succeeded()).contains("\"${sys:user.dir}\":\"a\"");
  }

  @Test
  void terminalEscapesStayText() {
    String csi = Character.toString(0x9b);
    byte[] lines = ("{\"id\":\"1\",\"a\":\"" + csi + "2J\"}\n\033]0;title\007").getBytes(UTF_8);
    Run run = Run.with(Map.of(), lines, "index", "--dry-run", "shop", "-");

    assertThat(run.out()).contains("\\u009b2J");
    assertThat(run.out() + run.err()).doesNotContain(csi, "\033", "\007");
  }

  @Test
  void aMissingBrokerIsNamedWithTheRemedy() {
    String address = ClusterLayout.onFreePorts(1, 1).grpcAddress(1);

    assertThat(Run.of("status", "--broker", address).failedWith(1))
        .contains(address, "superstep up");
  }

  private static Run dryRun(Map<String, String> environment, String... options) {
    return Run.with(
        environment,
        AMBIGUOUS,
        Stream.concat(Stream.of("index", "--dry-run", "shop", "-"), Stream.of(options))
            .toArray(String[]::new));
  }
}
