package dev.superstep.cli.command;

import dev.superstep.common.cluster.Levels;
import dev.superstep.common.server.SlowLog;
import java.time.Duration;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that runs one server in the foreground until it is told to stop. */
abstract class ServerCommand extends BaseCommand {
  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "The address to listen on (default: 127.0.0.1).")
  String host = "127.0.0.1";

  @Option(
      names = "--slow-query",
      paramLabel = "TIME",
      order = 60,
      description = "Log what takes this long or longer (default: 500ms).")
  Duration slowQuery = SlowLog.DEFAULT_THRESHOLD;

  @Option(
      names = "--max-level",
      paramLabel = "N",
      order = 61,
      description = "Hold the cluster at this level, so that an upgrade can be undone.")
  int maxLevel = Levels.SUPPORTED.max();

  /** Lets the server drain on SIGTERM and on Ctrl-C. */
  static void closeOnExit(Runnable close) {
    Runtime.getRuntime().addShutdownHook(new Thread(close, "shutdown"));
  }

  /** Applies an option that was given; the settings keep their own default for one that was not. */
  static <S, V> S given(S settings, @Nullable V value, BiFunction<S, V, S> with) {
    return value == null ? settings : with.apply(settings, value);
  }
}
