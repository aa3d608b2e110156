package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Table;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.RouteResponse;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.ShardRoute;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "route", description = "Show where a query goes now, and when that will change.")
public final class RouteCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "QUERY", description = "The query, as for search.")
  String query = "";

  @Mixin QueryOptions matching = new QueryOptions();

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    SearchRequest.Builder request =
        SearchRequest.newBuilder()
            .setCollection(word(collection))
            .setQuery(word(query))
            .setFilter(matching.filter)
            .addAllFields(matching.fields)
            .setSyntax(matching.syntax)
            .setOperator(matching.operator);
    if (matching.structured != null) {
      QueryOptions.setStructured(readJson(matching.structured), request);
    }
    RouteResponse route = client.route(request.build());
    if (json) {
      printJson(route);
      return SUCCESS;
    }
    Table table = new Table("shard", "node", "if that fails", "drawn anew in", "at");
    for (ShardRoute shard : route.getShardsList()) {
      long seconds = Math.ceilDiv(shard.getChangesInMillis(), 1000);
      table.row(
          Integer.toString(shard.getShard()),
          shard.getNode(),
          shard.getReplicasList().stream()
              .filter(replica -> !replica.equals(shard.getNode()))
              .collect(Collectors.joining(", ")),
          String.format(Locale.ROOT, "%d min %02d s", seconds / 60, seconds % 60),
          Instant.parse(shard.getChangesAt()).truncatedTo(ChronoUnit.SECONDS).toString());
    }
    table.lines("").forEach(terminal()::print);
    if (route.getHot()) {
      terminal().note("This query is hot just now, so it goes to all of its replicas in turn.");
    }
    return SUCCESS;
  }
}
