package dev.superstep.cli.command;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.superstep.cli.evaluation.Measures;
import dev.superstep.cli.evaluation.TestCollection;
import dev.superstep.cli.terminal.Failures;
import dev.superstep.cli.terminal.Table;
import dev.superstep.cli.terminal.Text;
import dev.superstep.client.SuperstepClient;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.Hit;
import dev.superstep.v1.SearchRequest;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "eval", description = "Measure a collection's ranking: nDCG@10, MAP and recall.")
public final class EvalCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(
      index = "1",
      paramLabel = "QUERIES",
      description = "A file with a query's id, a tab and its text on each line.")
  String queriesFile = "";

  @Parameters(
      index = "2",
      paramLabel = "QRELS",
      description = "A file with 'query 0 document grade' on each line.")
  String gradesFile = "";

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "The hits that MAP, recall and the run look at (default: 100).")
  int depth = 100;

  @Option(names = "--run", paramLabel = "FILE", description = "Also write the hits as a TREC run.")
  @Nullable Path runFile;

  @Option(
      names = "--fields",
      split = ",",
      paramLabel = "FIELD",
      description = "Where to look, with boosts: title^2,body (default: all text).")
  List<String> fields = new ArrayList<>();

  @Option(names = "--filter", paramLabel = "QUERY", description = "A condition on every search.")
  String filter = "";

  @Option(
      names = "--syntax",
      completionCandidates = Choices.Syntaxes.class,
      paramLabel = "MODE",
      description = "plain (default), lenient or strict.")
  String syntax = "plain";

  @Option(
      names = "--operator",
      completionCandidates = Choices.Operators.class,
      paramLabel = "WORD",
      description = "Whether any (default) or all of the words must match.")
  String operator = "";

  @Option(names = "--per-query", description = "Print each query's measures too.")
  boolean perQuery;

  @Option(names = "--json", description = "Print JSON, a line for each row.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    if (depth < Measures.NDCG_DEPTH) {
      throw misuse("--depth must be at least " + Measures.NDCG_DEPTH);
    }
    TestCollection test =
        new TestCollection(
            TestCollection.readQueries(queriesFile, readText(queriesFile)),
            TestCollection.readGrades(gradesFile, readText(gradesFile)));
    List<String> judged = test.judged();
    if (judged.isEmpty()) {
      throw SuperstepException.invalid(
          "no query of " + queriesFile + " has a relevant document in " + gradesFile);
    }
    Map<String, Measures> measured = new LinkedHashMap<>();
    List<String> run = new ArrayList<>();
    for (String id : runFile == null ? judged : test.queries().keySet()) {
      terminal().status(Text.of("Query " + (measured.size() + 1) + " of " + judged.size()));
      List<Hit> hits = search(client, id, requireNonNull(test.queries().get(id)));
      Map<String, Integer> grades = test.grades().get(id);
      if (grades != null) {
        measured.put(id, Measures.of(hits.stream().map(Hit::getId).toList(), grades));
      }
      if (runFile != null) {
        addRunLines(run, id, hits);
      }
    }
    terminal().clearStatus();
    if (judged.size() < test.queries().size()) {
      int unjudged = test.queries().size() - judged.size();
      terminal().note("Queries left out for having no relevant document: " + unjudged);
    }
    print(measured);
    if (runFile != null) {
      Files.write(runFile, run);
    }
    return SUCCESS;
  }

  private List<Hit> search(SuperstepClient client, String id, String text) {
    SearchRequest request =
        SearchRequest.newBuilder()
            .setCollection(word(collection))
            .setQuery(text)
            .setFilter(filter)
            .addAllFields(fields)
            .setSyntax(syntax)
            .setOperator(operator)
            .setLimit(depth)
            .addReturnFields("id")
            .setCache(false)
            .build();
    try {
      return client.search(request).getHitsList();
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.INVALID_ARGUMENT) {
        throw e;
      }
      throw new SuperstepException(
          Code.INVALID_ARGUMENT, "query " + id + ": " + Failures.describe(e), e);
    }
  }

  private static void addRunLines(List<String> run, String query, List<Hit> hits) {
    int rank = 0;
    for (Hit hit : hits) {
      if (hit.getId().chars().anyMatch(Character::isWhitespace)) {
        throw SuperstepException.invalid(
            "a TREC run cannot hold the id "
                + SuperstepException.quote(hit.getId())
                + ", which has white space");
      }
      rank++;
      run.add(query + " Q0 " + hit.getId() + " " + rank + " " + hit.getScore() + " superstep");
    }
  }

  private void print(Map<String, Measures> measured) {
    Measures mean = Measures.mean(measured.values());
    Map<String, Measures> shown = perQuery ? measured : Map.of();
    if (json) {
      shown.forEach((id, each) -> terminal().printJson(toJson(each).put("query", id).toString()));
      terminal().printJson(toJson(mean).put("queries", measured.size()).toString());
      return;
    }
    if (perQuery) {
      Table table = new Table("query", "nDCG@10", "AP", "recall");
      shown.forEach(
          (id, each) ->
              table.row(
                  id, figure(each.ndcg()), figure(each.averagePrecision()), figure(each.recall())));
      table.lines("").forEach(terminal()::print);
      terminal().print("");
    }
    new Table()
        .row("queries", String.valueOf(measured.size()))
        .row("nDCG@10", figure(mean.ndcg()))
        .row("MAP", figure(mean.averagePrecision()))
        .row("recall@" + depth, figure(mean.recall()))
        .lines("")
        .forEach(terminal()::print);
  }

  private ObjectNode toJson(Measures measures) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("ndcg@10", measures.ndcg())
        .put("map", measures.averagePrecision())
        .put("recall", measures.recall())
        .put("depth", depth);
  }

  private static String figure(double value) {
    return String.format(Locale.ROOT, "%.4f", value);
  }
}
