package dev.superstep.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A small file system on a test's own folder, which can be filled to the last byte. */
final class SmallDisk implements AutoCloseable {
  private static final int MEGABYTES = 32;

  private final Path folder;

  /** Skips the test where mounting is not allowed. */
  SmallDisk(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    String refusal =
        run("mount", "-t", "tmpfs", "-o", "size=" + MEGABYTES + "m", "tmpfs", folder.toString());
    assumeTrue(refusal.isEmpty(), "cannot mount a tmpfs: " + refusal);
  }

  void fill() {
    assertThatThrownBy(
            () -> {
              try (OutputStream out = Files.newOutputStream(folder.resolve("ballast"))) {
                for (int i = 0; i <= MEGABYTES; i++) {
                  out.write(new byte[1 << 20]);
                }
              }
            })
        .isInstanceOf(IOException.class);
  }

  void makeRoom() throws IOException {
    Files.delete(folder.resolve("ballast"));
  }

  @Override
  public void close() {
    assertThat(run("umount", "--lazy", folder.toString())).isEmpty();
  }

  /** Returns why the command failed; empty if it did not. */
  private static String run(String... command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      int status = process.onExit().join().exitValue();
      return status == 0 ? "" : "status " + status + ", " + output;
    } catch (IOException e) {
      return e.toString();
    }
  }
}
