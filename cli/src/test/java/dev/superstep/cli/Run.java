package dev.superstep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** What a command line did, run in this JVM or as a process. */
public record Run(int status, String out, String err) {
  public static Run of(String... arguments) {
    return with(Map.of(), new byte[0], arguments);
  }

  public static Run with(Map<String, String> environment, byte[] input, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Superstep.run(
            new Terminal(new ByteArrayInputStream(input), out, err, environment), arguments);
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a process to its end. Its output passes through files in {@code scratch}. */
  static Run ofProcess(ProcessBuilder command, Path scratch)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(scratch, "out", "");
    Path err = Files.createTempFile(scratch, "err", "");
    Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    if (!process.waitFor(8, TimeUnit.MINUTES)) {
      process.destroyForcibly();
    }
    return new Run(process.waitFor(), Files.readString(out), Files.readString(err));
  }

  /** Asserts success, and returns the output. */
  @CanIgnoreReturnValue
  public String succeeded() {
    assertThat(status).as("%s", this).isZero();
    return out;
  }

  /** Asserts this status and that there is no stack trace, and returns the messages. */
  @CanIgnoreReturnValue
  public String failedWith(int expected) {
    assertThat(status).as("%s", this).isEqualTo(expected);
    assertThat(err).doesNotContain("Exception", "\tat ");
    return err;
  }

  public List<String> lines() {
    return out.lines().toList();
  }
}
