package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Style;
import dev.superstep.cli.terminal.Table;
import dev.superstep.cli.terminal.Text;
import dev.superstep.node.FolderCheck;
import dev.superstep.node.SearchNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = "Verify every checksum in a stopped node's files.",
    footer = "%nIt changes nothing. The exit status is 1 if anything is damaged.")
public final class CheckCommand extends BaseCommand {
  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "A node's data folder, or a local cluster's folder.")
  Path folder = Path.of("");

  @Override
  public Integer call() throws IOException {
    boolean sound = true;
    for (Path dataFolder : dataFolders()) {
      FolderCheck check = SearchNode.check(dataFolder);
      print(check);
      sound &= check.isSound();
    }
    if (!sound) {
      terminal()
          .error(
              "there is damage; a node that starts on it rebuilds each such replica from the"
                  + " others, if there are any");
    }
    return sound ? SUCCESS : FAILURE;
  }

  private List<Path> dataFolders() throws IOException {
    if (!Files.isDirectory(folder) || FolderCheck.isDataFolder(folder)) {
      return List.of(folder);
    }
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> nodes = entries.filter(FolderCheck::isDataFolder).sorted().toList();
      return nodes.isEmpty() ? List.of(folder) : nodes;
    }
  }

  private void print(FolderCheck check) {
    terminal().print(Text.of(Style.BOLD, check.node()));
    Table table = new Table();
    for (FolderCheck.Finding finding : check.findings()) {
      table.row(
          finding.subject(),
          finding.damaged() ? Text.of(Style.RED, "damaged") : Text.of(Style.GREEN, "ok"),
          finding.detail());
    }
    table.lines("  ").forEach(terminal()::print);
  }
}
