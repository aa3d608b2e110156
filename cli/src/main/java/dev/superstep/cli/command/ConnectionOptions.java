package dev.superstep.cli.command;

import dev.superstep.client.ClientBuilder;
import dev.superstep.client.SuperstepClient;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to talk to a broker. */
final class ConnectionOptions {
  @Option(
      names = "--api-key",
      paramLabel = "KEY",
      order = 91,
      description = "The API key. Others can read a command line: prefer SUPERSTEP_API_KEY.")
  String apiKey = "";

  @Option(
      names = "--tls",
      order = 92,
      description = "Use TLS, trusting the authorities that the JDK trusts.")
  boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      order = 93,
      description = "Use TLS, trusting this authority.")
  @Nullable Path authority;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      order = 94,
      description = "The most for one call with its retries (default: 60s).")
  Duration timeout = Duration.ofSeconds(60);

  /** {@code brokers} are addresses, separated by commas. */
  ClientBuilder to(String brokers, BaseCommand command) throws IOException {
    ClientBuilder builder =
        command.usage(() -> SuperstepClient.builder(List.of(brokers.split(","))).timeout(timeout));
    if (!apiKey.isEmpty()) {
      command.usage(() -> builder.apiKey(apiKey.strip()));
    }
    if (authority != null) {
      builder.trust(authority);
    } else if (tls) {
      builder.tls();
    }
    return builder;
  }
}
