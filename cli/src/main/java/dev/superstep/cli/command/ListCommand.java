package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Table;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.Collection;
import dev.superstep.v1.ListCollectionsResponse;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "list", description = "List the collections.")
public final class ListCommand extends ClientCommand {
  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) {
    List<Collection> collections = client.collections();
    if (json) {
      printJson(ListCollectionsResponse.newBuilder().addAllCollections(collections).build());
    } else if (collections.isEmpty()) {
      terminal().note("There are no collections. `superstep index NAME FILE` makes one.");
    } else {
      Table table = new Table("collection", "shards", "replicas", "fields");
      collections.forEach(
          one ->
              table.row(one.getName(), one.getShards(), one.getReplicas(), one.getFieldsCount()));
      table.lines("").forEach(terminal()::print);
    }
    return SUCCESS;
  }
}
