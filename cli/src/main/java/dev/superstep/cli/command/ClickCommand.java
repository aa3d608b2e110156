package dev.superstep.cli.command;

import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.ClickResponse;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "click", description = "Record that a query led to a document.")
public final class ClickCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "QUERY", description = "What was searched for.")
  String query = "";

  @Parameters(index = "2", paramLabel = "ID", description = "The document that was chosen.")
  String id = "";

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) {
    ClickResponse answer =
        client.click(
            ClickRequest.newBuilder()
                .setCollection(word(collection))
                .setQuery(word(query))
                .setId(word(id))
                .build());
    if (json) {
      printJson(answer);
    } else {
      terminal().print("Recorded a click on " + id);
    }
    return SUCCESS;
  }
}
