package dev.superstep.cli.command;

import dev.superstep.cli.terminal.AnswerView;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.RelatedRequest;
import dev.superstep.v1.RelatedResponse;
import dev.superstep.v1.RelatedTerm;
import dev.superstep.v1.SearchResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "related", description = "Show the documents and words that clicks tie to a query.")
public final class RelatedCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "QUERY", description = "Plain words.")
  List<String> words = new ArrayList<>();

  @Option(names = "--limit", paramLabel = "N", description = "The most hits (default: 10).")
  int limit = 10;

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Mixin ReadConsistency consistency = new ReadConsistency();

  @Override
  protected int run(SuperstepClient client) {
    RelatedResponse answer =
        client.related(
            RelatedRequest.newBuilder()
                .setCollection(word(collection))
                .setQuery(words.stream().map(this::word).collect(Collectors.joining(" ")))
                .setLimit(limit)
                .setConsistency(consistency.level)
                .setAfter(consistency.after)
                .build());
    if (json) {
      printJson(answer);
      return SUCCESS;
    }
    SearchResponse page = SearchResponse.newBuilder().addAllHits(answer.getHitsList()).build();
    new AnswerView(page, 0).hits().forEach(terminal()::print);
    if (answer.getTermsCount() > 0) {
      List<String> terms = answer.getTermsList().stream().map(RelatedTerm::getTerm).toList();
      terminal().print("Related words: " + String.join(", ", terms));
    } else if (answer.getHitsCount() == 0 && limit > 0) {
      terminal().note("No click has been recorded for these words.");
    }
    return SUCCESS;
  }
}
