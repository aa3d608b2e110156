package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Shell;
import dev.superstep.cli.terminal.Terminal;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a local cluster keeps its files. */
final class ClusterFolder {
  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "The cluster's folder (default: ~/.superstep/local).")
  @Nullable Path given;

  Path path(Terminal terminal) {
    String home = terminal.environment().getOrDefault("HOME", System.getProperty("user.home"));
    return given != null ? given : Path.of(home, ".superstep", "local");
  }

  /** What a later command needs to find this folder. */
  String flag() {
    return given == null ? "" : " --dir " + Shell.quote(given.toString());
  }
}
