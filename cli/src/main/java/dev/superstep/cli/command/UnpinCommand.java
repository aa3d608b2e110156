package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.SuperstepClient;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "unpin", description = "Let pinned documents leave the brokers' caches again.")
public final class UnpinCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "ID",
      description = "The documents' ids.")
  List<String> ids = new ArrayList<>();

  @Override
  protected int run(SuperstepClient client) {
    List<String> distinct = ids.stream().map(this::word).distinct().toList();
    client.unpin(word(collection), distinct);
    terminal().print("Unpinned " + Amounts.count(distinct.size(), "document"));
    return SUCCESS;
  }
}
