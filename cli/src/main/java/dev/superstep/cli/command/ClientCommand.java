package dev.superstep.cli.command;

import dev.superstep.client.ClientBuilder;
import dev.superstep.client.SuperstepClient;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that talks to a broker. */
public abstract class ClientCommand extends BaseCommand {
  @Option(
      names = "--broker",
      paramLabel = "HOST:PORT",
      order = 90,
      description = "The broker's gRPC address; several with commas (default: 127.0.0.1:7420).")
  String broker = "127.0.0.1:7420";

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

  /** Does the work and returns the exit status. */
  protected abstract int run(SuperstepClient client) throws IOException;

  @Override
  public Integer call() throws IOException {
    ClientBuilder builder =
        usage(() -> SuperstepClient.builder(List.of(broker.split(","))).timeout(timeout));
    if (!apiKey.isEmpty()) {
      usage(() -> builder.apiKey(apiKey.strip()));
    }
    if (authority != null) {
      builder.trust(authority);
    } else if (tls) {
      builder.tls();
    }
    try (SuperstepClient client = builder.build()) {
      return run(client);
    }
  }
}
