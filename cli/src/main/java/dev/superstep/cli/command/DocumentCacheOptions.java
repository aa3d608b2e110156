package dev.superstep.cli.command;

import dev.superstep.broker.documentcache.DocumentCacheSettings;
import dev.superstep.cli.settings.Units;
import dev.superstep.common.cluster.Address;
import java.util.List;
import picocli.CommandLine.Option;

/** A broker's document cache. */
final class DocumentCacheOptions {
  @Option(
      names = "--document-cache",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description =
          "Space for cached documents; 0 for none (default: a quarter of the heap, at most 256m).")
  long bytes = DocumentCacheSettings.defaults().bytes();

  @Option(
      names = "--memcached",
      paramLabel = "HOST:PORT",
      description =
          "Keep cached documents in memcached, shared by all brokers; several with commas.")
  String memcached = "";

  DocumentCacheSettings settings() {
    return new DocumentCacheSettings(
        bytes, memcached.isBlank() ? List.of() : Address.parseAll(memcached));
  }
}
