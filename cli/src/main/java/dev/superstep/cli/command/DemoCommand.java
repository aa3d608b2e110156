package dev.superstep.cli.command;

import dev.superstep.cli.demo.Tour;
import dev.superstep.cli.demo.WordNet;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.cli.local.LocalCluster;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.Write;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin ConnectionOptions connection = new ConnectionOptions();

  @Override
  public Integer call() throws IOException {
    // The sample is read while the servers start.
    CompletableFuture<List<Write>> sample = CompletableFuture.supplyAsync(() -> WordNet.read(all));
    LocalCluster cluster = up();
    ClusterLayout layout = cluster.layout();
    try (SuperstepClient client = connection.to(layout.grpcAddress(1), this).build()) {
      Tour tour = new Tour(client, terminal());
      tour.load(sample.join());
      tour.show();
      tour.suggest(layout, cluster.consoleUrl(1), folder.flag());
    }
    return SUCCESS;
  }
}
