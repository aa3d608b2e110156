package dev.superstep.cli.command;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print the completion script for bash and zsh.",
    footer = "%nTo use it: source <(superstep completion)")
public final class CompletionCommand extends BaseCommand {
  @Override
  public Integer call() {
    terminal().rawOut().println(AutoComplete.bash("superstep", root().allCommands()));
    return SUCCESS;
  }
}
