package dev.superstep.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * One background server, known by its pid file. The system reuses pids, so the process also carries
 * a mark on its command line, and one without that mark is never signalled.
 */
final class ServerProcess {
  private static final Duration GRACE = Duration.ofSeconds(30);
  private static final int LAST_LINES = 5;
  private static final int LAST_BYTES = 4096;

  private final String name;
  private final Path pidFile;
  private final Path logFile;
  private final String mark;

  /** {@code folder} is a real path, so that every way of naming it gives the same mark. */
  ServerProcess(Path folder, String name) {
    this.name = name;
    this.pidFile = folder.resolve(name + ".pid");
    this.logFile = folder.resolve(name + ".log");
    this.mark =
        "-Dsuperstep.server="
            + name
            + "@"
            + Hashing.farmHashFingerprint64().hashString(folder.toString(), UTF_8);
  }

  Path logFile() {
    return logFile;
  }

  Optional<ProcessHandle> find() {
    try {
      return ProcessHandle.of(Long.parseLong(Files.readString(pidFile).strip()))
          .filter(process -> isMarked(commandLine(process)));
    } catch (IOException | NumberFormatException noPid) {
      return Optional.empty();
    }
  }

  void start(List<String> javaArguments, boolean detached) throws IOException {
    List<String> command = new ArrayList<>();
    if (detached) {
      // Both replace themselves with Java, so the pid stays right. macOS has only the second.
      command.add(Files.isExecutable(Path.of("/usr/bin/setsid")) ? "/usr/bin/setsid" : "nohup");
    }
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    command.add(java);
    command.add(mark);
    command.addAll(javaArguments);
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile.toFile()))
            .start();
    process.getOutputStream().close();
    Files.writeString(pidFile, process.pid() + "\n");
    // The program that detaches it has the mark too, but no command line while it turns into Java.
    Waiting.until(
        GRACE,
        () -> {
          String line = commandLine(process.toHandle());
          return !process.isAlive() || (isMarked(line) && !line.contains(" " + java + " " + mark));
        });
  }

  /** Asks the server to stop, and does not wait. */
  void terminate() {
    find().ifPresent(ProcessHandle::destroy);
  }

  /** Waits for a server that was asked to stop, and kills it if it takes too long. */
  void awaitEnd() throws IOException {
    Waiting.until(GRACE, () -> find().isEmpty());
    kill();
  }

  void kill() throws IOException {
    find().ifPresent(ProcessHandle::destroyForcibly);
    if (!Waiting.until(GRACE, () -> find().isEmpty())) {
      throw new IOException(name + " does not stop; its process id is in " + pidFile);
    }
    Files.deleteIfExists(pidFile);
  }

  /** The end of the log, without stack frames. */
  String lastWords() throws IOException {
    try (InputStream log = Files.newInputStream(logFile)) {
      log.skipNBytes(Math.max(0, Files.size(logFile) - LAST_BYTES));
      List<String> lines =
          new String(log.readAllBytes(), UTF_8)
              .lines()
              .filter(
                  line -> !line.startsWith("\t") && !line.startsWith("WARNING: Using incubator"))
              .toList();
      return lines.stream()
          .skip(Math.max(0, lines.size() - LAST_LINES))
          .map(line -> "\n  " + line)
          .collect(Collectors.joining());
    }
  }

  private boolean isMarked(String commandLine) {
    return commandLine.contains(mark + " ");
  }

  /** A process that has ended but was not yet reaped has no command line, and so counts as gone. */
  private static String commandLine(ProcessHandle process) {
    return process.info().commandLine().orElse("");
  }
}
