package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.cli.terminal.Style;
import dev.superstep.cli.terminal.Table;
import dev.superstep.cli.terminal.Text;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.CompleteRequest;
import dev.superstep.v1.CompleteResponse;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "complete", description = "Complete the last word of what has been typed.")
public final class CompleteCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "PREFIX", description = "What has been typed so far.")
  String prefix = "";

  @Option(
      names = "--fields",
      split = ",",
      paramLabel = "FIELD",
      description = "Where to take words from (default: all text).")
  List<String> fields = new ArrayList<>();

  @Option(names = "--limit", paramLabel = "N", description = "The most completions (default: 10).")
  int limit = 10;

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Mixin ReadConsistency consistency = new ReadConsistency();

  @Override
  protected int run(SuperstepClient client) {
    CompleteResponse answer =
        client.complete(
            CompleteRequest.newBuilder()
                .setCollection(word(collection))
                .setPrefix(word(prefix))
                .addAllFields(fields)
                .setLimit(limit)
                .setConsistency(consistency.level)
                .setAfter(consistency.after)
                .build());
    if (json) {
      printJson(answer);
    } else {
      Table table = new Table();
      answer
          .getCompletionsList()
          .forEach(
              next ->
                  table.row(next.getText(), Text.of(Style.FAINT, Amounts.count(next.getCount()))));
      table.lines("").forEach(terminal()::print);
    }
    return SUCCESS;
  }
}
