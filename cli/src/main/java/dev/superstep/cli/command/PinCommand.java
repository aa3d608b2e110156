package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.PinResponse;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "pin",
    description = "Keep documents in every broker's cache; with no ID, list those that are.")
public final class PinCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1..*", paramLabel = "ID", description = "The documents' ids.")
  List<String> ids = new ArrayList<>();

  @Override
  protected int run(SuperstepClient client) {
    if (ids.isEmpty()) {
      client.pins(word(collection)).forEach(terminal()::print);
      return SUCCESS;
    }
    List<String> distinct = ids.stream().map(this::word).distinct().toList();
    PinResponse answer = client.pin(word(collection), distinct);
    terminal().print("Pinned " + Amounts.count(distinct.size(), "document"));
    for (String id : answer.getMissingList()) {
      terminal().note("warning: there is no document " + id + " yet; the pin waits for it");
    }
    for (String id : answer.getWithoutRoomList()) {
      terminal().note("warning: the cache's permanent tier has no room for " + id);
    }
    return SUCCESS;
  }
}
