package dev.superstep.cli.command;

import dev.superstep.cli.demo.Tour;
import dev.superstep.cli.demo.WordNet;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.Write;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Start a local cluster, load a dictionary, and show some searches.",
    footer = "%nThe cluster is left running; `superstep down` stops it.")
public final class DemoCommand extends UpCommand {
  @Option(
      names = "--all",
      description = "Load all of WordNet, not only its animals, plants, foods and things.")
  boolean all;

  @Override
  public Integer call() throws IOException {
    // The sample is read while the servers start.
    CompletableFuture<List<Write>> sample = CompletableFuture.supplyAsync(() -> WordNet.read(all));
    ClusterLayout layout = up().layout();
    try (SuperstepClient client = SuperstepClient.connect(layout.grpcAddress(1))) {
      Tour tour = new Tour(client, terminal());
      tour.load(sample.join());
      tour.show();
      tour.suggest(layout, folder.flag());
    }
    return SUCCESS;
  }
}
