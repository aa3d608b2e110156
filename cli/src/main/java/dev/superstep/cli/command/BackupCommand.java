package dev.superstep.cli.command;

import dev.superstep.cli.backup.BackupWriter;
import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.SuperstepClient;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Save a live collection, with its schema and synonyms, in a folder.")
public final class BackupCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1", paramLabel = "DIR", description = "A new or empty folder.")
  Path folder = Path.of("");

  @Override
  protected int run(SuperstepClient client) throws IOException {
    long documents = BackupWriter.write(client, collection, folder, terminal());
    terminal()
        .print(
            "Saved "
                + Amounts.count(documents, "document")
                + " of "
                + collection
                + " in "
                + folder);
    return SUCCESS;
  }
}
