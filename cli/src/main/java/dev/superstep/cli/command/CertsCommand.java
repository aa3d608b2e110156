package dev.superstep.cli.command;

import dev.superstep.cli.security.Certificates;
import dev.superstep.cli.terminal.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "certs",
    description = "Make the certificates for TLS, inside the cluster and towards its clients.",
    footer =
        "%nRun it again on the same folder to renew them or to add hosts: the authority is kept.")
public final class CertsCommand extends BaseCommand {
  private static final int MAX_DAYS = 3650;

  @Parameters(index = "0", paramLabel = "DIR", description = "The folder to write to.")
  Path folder = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "HOST",
      description =
          "Every name or address under which a node or a broker is reached, such as node-1 or"
              + " *.example.org. Loopback is always included.")
  List<String> hosts = new ArrayList<>();

  @Option(names = "--days", paramLabel = "N", description = "How long they last (default: 825).")
  int days = 825;

  @Override
  public Integer call() throws IOException {
    if (days < 1 || days > MAX_DAYS) {
      throw misuse("--days must be from 1 to " + MAX_DAYS);
    }
    Certificates.issue(folder, hosts, Instant.now(), Duration.ofDays(days));
    terminal().print("Wrote certificates for " + days + " days to " + folder);
    new Table()
        .row("cluster.pem, cluster.key", "for nodes and brokers: --cluster-tls " + folder)
        .row("broker.pem, broker.key", "for brokers: --public-tls " + folder)
        .row("ca.pem", "for all of them, and for clients: --tls-ca " + folder.resolve("ca.pem"))
        .row("ca.key", "for this command alone; keep it off the servers")
        .lines("  ")
        .forEach(terminal()::print);
    return SUCCESS;
  }
}
