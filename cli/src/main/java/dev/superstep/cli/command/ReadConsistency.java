package dev.superstep.cli.command;

import picocli.CommandLine.Option;

/** Which writes a read must see. */
final class ReadConsistency {
  @Option(
      names = "--consistency",
      completionCandidates = Choices.Consistencies.class,
      paramLabel = "LEVEL",
      order = 80,
      description = "fresh (default), strict or any.")
  String level = "";

  @Option(
      names = "--after",
      paramLabel = "TOKEN",
      order = 81,
      description = "See the write with this token, also through another broker.")
  String after = "";
}
