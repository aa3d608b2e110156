package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.DeleteByQueryRequest;
import dev.superstep.v1.DeleteByQueryResponse;
import dev.superstep.v1.DeleteDocumentRequest;
import dev.superstep.v1.DeleteDocumentResponse;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "delete", description = "Delete a document, or all that match a query.")
public final class DeleteCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", arity = "0..1", paramLabel = "ID", description = "The document's id.")
  @Nullable String id;

  @Option(
      names = "--if-version",
      paramLabel = "N",
      description = "Fail unless the document has this version.")
  @Nullable Long ifVersion;

  @Option(
      names = "--query",
      paramLabel = "QUERY",
      description = "Delete what matches. The syntax is strict, so a slip deletes nothing.")
  @Nullable String query;

  @Mixin QueryOptions matching = new QueryOptions();

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    boolean byQuery = query != null || matching.structured != null;
    if (id != null && !byQuery && matching.filter.isEmpty()) {
      deleteOne(client, word(id));
    } else if (id == null && byQuery && ifVersion == null) {
      deleteMatching(client);
    } else {
      throw misuse("give either an ID (with --if-version) or --query (with --filter)");
    }
    return SUCCESS;
  }

  private void deleteOne(SuperstepClient client, String document) {
    DeleteDocumentRequest.Builder request =
        DeleteDocumentRequest.newBuilder().setCollection(word(collection)).setId(document);
    if (ifVersion != null) {
      request.setIfVersion(ifVersion);
    }
    DeleteDocumentResponse answer = client.delete(request.build());
    if (json) {
      printJson(answer);
    } else {
      terminal()
          .print((answer.getFound() ? "Deleted " : "Nothing to delete: there is no ") + document);
    }
  }

  private void deleteMatching(SuperstepClient client) throws IOException {
    DeleteByQueryRequest.Builder request =
        DeleteByQueryRequest.newBuilder()
            .setCollection(word(collection))
            .setQuery(Objects.requireNonNullElse(query, ""))
            .setFilter(matching.filter)
            .addAllFields(matching.fields)
            .setSyntax(matching.syntax)
            .setOperator(matching.operator);
    if (matching.structured != null) {
      QueryOptions.setStructured(readJson(matching.structured), request);
    }
    DeleteByQueryResponse answer = client.deleteByQuery(request.build());
    if (json) {
      printJson(answer);
    } else {
      terminal().print("Deleted " + Amounts.count(answer.getDeleted(), "document"));
    }
  }
}
