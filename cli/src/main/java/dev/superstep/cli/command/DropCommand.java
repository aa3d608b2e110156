package dev.superstep.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.client.SuperstepClient;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "drop", description = "Delete a collection and its documents.")
public final class DropCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask. Only a person at a terminal is asked.")
  boolean yes;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    if (!yes && terminal().isInteractive()) {
      terminal()
          .note(
              "Delete "
                  + client.collection(collection).getName()
                  + " and all its documents? [y/N]");
      String reply = new BufferedReader(new InputStreamReader(terminal().in(), UTF_8)).readLine();
      if (reply == null || !reply.strip().matches("(?i)y(es)?")) {
        terminal().note("Nothing was dropped.");
        return FAILURE;
      }
    }
    client.dropCollection(collection);
    terminal().print("Dropped " + collection);
    return SUCCESS;
  }
}
