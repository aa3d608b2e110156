package dev.superstep.cli.command;

import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.UpdateDocumentRequest;
import dev.superstep.v1.UpdateDocumentResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "update", description = "Change some fields of a document; null removes one.")
public final class UpdateCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "ID", description = "The document's id.")
  String id = "";

  @Parameters(
      index = "2",
      paramLabel = "JSON",
      description = "A merge patch, a file of it, or - for standard input.")
  String patch = "";

  @Option(
      names = "--if-version",
      paramLabel = "N",
      description = "Fail unless the document has this version.")
  @Nullable Long ifVersion;

  @Option(names = "--json", description = "Print the answer as the HTTP API gives it.")
  boolean json;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    UpdateDocumentRequest.Builder request =
        UpdateDocumentRequest.newBuilder()
            .setCollection(collection)
            .setId(id)
            .setPatch(readJson(patch));
    if (ifVersion != null) {
      request.setIfVersion(ifVersion);
    }
    UpdateDocumentResponse answer = client.update(request.build());
    if (json) {
      printJson(answer);
    } else {
      terminal().print("Updated " + id + ", version " + answer.getVersion());
    }
    return SUCCESS;
  }
}
