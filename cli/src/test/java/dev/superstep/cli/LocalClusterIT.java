package dev.superstep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.cli.local.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class LocalClusterIT {
  @RegisterExtension static final RunningCluster cluster = new RunningCluster();

  @TempDir Path other;

  @Test
  void upStartsOnlyWhatIsNotRunning() throws IOException {
    Path folder = cluster.folder();
    String first = Files.readString(folder.resolve("node-1.pid"));
    cluster.pipe("{\"id\": \"1\"}", "index", "kept", "-", "--shards", "1").succeeded();
    LocalCluster.open(folder).kill("node-2");
    // As after a reboot, when another program has the old pid.
    Files.writeString(folder.resolve("node-2.pid"), first);

    assertThat(cluster.run("up", "--dir", folder.toString()).succeeded())
        .contains("started node-2 in", "http://" + cluster.layout().httpAddress(1));
    assertThat(folder.resolve("node-1.pid")).hasContent(first);
    assertThat(cluster.ids("kept", "*")).containsExactly("1");
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> cluster.run("status").succeeded().contains("healthy"));
  }

  @Test
  void downSignalsOnlyItsOwnProcesses() throws IOException {
    for (String file : List.of("cluster.properties", "node-1.pid", "broker-1.pid")) {
      Files.copy(cluster.folder().resolve(file), other.resolve(file));
    }

    assertThat(cluster.run("down", "--dir", other.toString()).succeeded())
        .contains("Nothing was running");
    assertThat(LocalCluster.open(cluster.folder()).process("node-1")).isPresent();
  }

  @Test
  void aPortInUseIsNamedAndNothingStarts() {
    String port = "" + cluster.layout().port();

    assertThat(cluster.run("up", "--dir", other.toString(), "--port", port).failedWith(1))
        .contains("port " + port, "in use", "--port");
    assertThat(other.resolve("node-1.pid")).doesNotExist();
    assertThat(
            cluster
                .run(
                    "broker",
                    "--port",
                    port,
                    "--nodes",
                    "127.0.0.1:" + cluster.layout().grpcPort("node-1"))
                .failedWith(1))
        .contains(port, "in use");
  }

  @Test
  void upNamesAnHttpsConsoleWhenTheBrokerHasTls() throws IOException {
    Path certificates = other.resolve("tls");
    Run.of("certs", certificates.toString()).succeeded();
    Path settings = Files.writeString(other.resolve("tls.conf"), "public-tls = " + certificates);
    ClusterLayout layout = ClusterLayout.onFreePorts(1, 1);

    try {
      Run up =
          Run.of(
              "up",
              "--dir=" + other,
              "--port=" + layout.port(),
              "--nodes=1",
              "--config=" + settings);
      assertThat(up.succeeded()).contains("https://" + layout.httpAddress(1));
    } finally {
      LocalCluster.open(other).down();
    }
  }

  @Test
  void demoLoadsAClusterThatNeedsAKeyAndTls() throws IOException {
    Path certificates = other.resolve("tls");
    Path keys = other.resolve("keys");
    Run.of("certs", certificates.toString()).succeeded();
    String key = Run.of("keys", "add", keys.toString(), "me", "--role=admin").succeeded().strip();
    Path settings =
        Files.writeString(
            other.resolve("secure.conf"),
            "public-tls = %s\napi-keys = %s\ntls-ca = %s"
                .formatted(certificates, keys, certificates.resolve("ca.pem")));
    ClusterLayout layout = ClusterLayout.onFreePorts(1, 1);
    String[] demo = {
      "demo", "--dir=" + other, "--port=" + layout.port(), "--nodes=1", "--config=" + settings
    };

    try {
      assertThat(Run.of(demo).failedWith(1)).contains("--api-key");
      assertThat(Run.with(Map.of("SUPERSTEP_API_KEY", key), new byte[0], demo).succeeded())
          .contains("snow dodo", "https://" + layout.httpAddress(1));
    } finally {
      LocalCluster.open(other).down();
    }
  }

  @Test
  void aServerThatCannotStartIsQuoted() throws IOException {
    Path settings = Files.writeString(other.resolve("bad.conf"), "node.block-cache = plenty");
    String port = "" + ClusterLayout.onFreePorts(1, 1).port();

    assertThat(
            cluster
                .run(
                    "up",
                    "--dir",
                    other.toString(),
                    "--port",
                    port,
                    "--nodes",
                    "1",
                    "--config",
                    settings.toString())
                .failedWith(1))
        .contains("node-1 stopped", "bad.conf:1", "plenty");
    assertThat(LocalCluster.open(other).process("broker-1")).isEmpty();
  }
}
