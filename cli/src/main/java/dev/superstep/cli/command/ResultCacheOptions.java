package dev.superstep.cli.command;

import dev.superstep.cli.settings.Units;
import dev.superstep.node.resultcache.ResultCacheSettings;
import picocli.CommandLine.Option;

/** What a node's result cache keeps. */
final class ResultCacheOptions {
  private static final ResultCacheSettings DEFAULTS = ResultCacheSettings.defaults();

  @Option(
      names = "--result-cache",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Heap for cached answers; 0: none (default: an eighth of it, 256m at most).")
  long bytes = DEFAULTS.bytes();

  @Option(
      names = "--result-cache-depth",
      paramLabel = "N",
      description = "The hits kept for a query whose later pages are read (default: 100).")
  int depth = DEFAULTS.depth();

  @Option(
      names = "--result-cache-admit-after",
      paramLabel = "N",
      description = "Cache a query from its Nth sighting on (default: 1).")
  int admitAfter = DEFAULTS.admitAfter();

  ResultCacheSettings settings() {
    return new ResultCacheSettings(bytes, depth, admitAfter);
  }
}
