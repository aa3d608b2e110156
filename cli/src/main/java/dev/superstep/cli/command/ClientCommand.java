package dev.superstep.cli.command;

import dev.superstep.client.SuperstepClient;
import java.io.IOException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that talks to a broker. */
public abstract class ClientCommand extends BaseCommand {
  @Option(
      names = "--broker",
      paramLabel = "HOST:PORT",
      order = 90,
      description = "The broker's gRPC address; several with commas (default: 127.0.0.1:7420).")
  String broker = "127.0.0.1:7420";

  @Mixin ConnectionOptions connection = new ConnectionOptions();

  /** Does the work and returns the exit status. */
  protected abstract int run(SuperstepClient client) throws IOException;

  @Override
  public Integer call() throws IOException {
    try (SuperstepClient client = connection.to(broker, this).build()) {
      return run(client);
    }
  }
}
