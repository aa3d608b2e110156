package dev.superstep.benchmarks.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Linux control group that bounds a process's memory, the page cache that it fills included. It
 * needs root.
 */
final class MemoryCap implements AutoCloseable {
  private static final Path GROUPS = Path.of("/sys/fs/cgroup");
  private static final String VERSION_1 = ":memory:/";
  private static final String VERSION_2 = "0::/";

  /** Starts a process. */
  interface Starter {
    void start() throws IOException;
  }

  private final Path own;
  private final Path group;

  MemoryCap(long bytes) throws IOException {
    List<String> memberships = Files.readAllLines(Path.of("/proc/self/cgroup"));
    String first = pathAfter(VERSION_1, memberships);
    own =
        first != null
            ? GROUPS.resolve("memory").resolve(first)
            : GROUPS.resolve(requireNonNull(pathAfter(VERSION_2, memberships)));
    // In version 2 a group with processes cannot have capped children.
    group =
        (first != null || own.equals(GROUPS) ? own : requireNonNull(own.getParent()))
            .resolve("superstep-bench-" + ProcessHandle.current().pid());
    try {
      Files.createDirectory(group);
      Files.writeString(
          group.resolve(first != null ? "memory.limit_in_bytes" : "memory.max"),
          Long.toString(bytes));
    } catch (IOException e) {
      throw SuperstepException.invalid(
          "capping a node's memory needs root and control groups: " + e);
    }
  }

  private static @Nullable String pathAfter(String marker, List<String> memberships) {
    return memberships.stream()
        .filter(line -> line.contains(marker))
        .map(line -> line.substring(line.indexOf(marker) + marker.length()))
        .findFirst()
        .orElse(null);
  }

  /** A child inherits its parent's group, so this process steps in for a moment. */
  void confine(Starter starter) throws IOException {
    enter(group);
    try {
      starter.start();
    } finally {
      enter(own);
    }
  }

  private static void enter(Path target) throws IOException {
    Files.writeString(target.resolve("cgroup.procs"), Long.toString(ProcessHandle.current().pid()));
  }

  /** Call it once the confined processes have ended. */
  @Override
  public void close() throws IOException {
    // A killed process stays in its group until the kernel has taken its memory back.
    for (int tries = 0;
        tries < 300 && !Files.readString(group.resolve("cgroup.procs")).isBlank();
        tries++) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
    }
    Files.delete(group);
  }
}
