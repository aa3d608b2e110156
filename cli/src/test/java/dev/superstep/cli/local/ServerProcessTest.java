package dev.superstep.cli.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServerProcessTest {
  private static final int STARTS = 60;
  private static final int LOOKS = 100;

  @TempDir Path folder;

  @Test
  void aDetachedServerIsFoundFromTheMomentItHasStarted() throws IOException {
    ServerProcess server = new ServerProcess(folder, "node-1");
    List<String> idleJvm =
        List.of(
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:+PauseAtStartup",
            "-XX:PauseAtStartupFile=" + folder.resolve("paused"),
            "-version");

    for (int start = 0; start < STARTS; start++) {
      server.start(idleJvm, true);
      try {
        for (int look = 0; look < LOOKS; look++) {
          assertThat(server.find()).as("start %d, look %d", start, look).isPresent();
        }
      } finally {
        Waiting.until(Duration.ofSeconds(5), () -> server.find().isPresent());
        server.kill();
      }
    }
  }
}
