package dev.superstep.cli.command;

import dev.superstep.cli.local.LocalCluster;
import dev.superstep.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "down", description = "Stop a local cluster and keep its data.")
public final class DownCommand extends BaseCommand {
  @Mixin ClusterFolder folder = new ClusterFolder();

  @Override
  public Integer call() throws IOException {
    Path path = folder.path(terminal());
    LocalCluster cluster = LocalCluster.open(path);
    terminal().status(Text.of("Stopping…"));
    List<String> stopped = cluster.down();
    terminal()
        .print(
            (stopped.isEmpty() ? "Nothing was running" : "Stopped " + String.join(", ", stopped))
                + ". The data is in "
                + path);
    return SUCCESS;
  }
}
