package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.SuperstepClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "synonyms",
    description = "Show or change a collection's synonyms.",
    footer = "%n'sofa, couch' makes words stand for each other; 'tv => television' replaces one.")
public final class SynonymsCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The collection.")
  String collection = "";

  @Parameters(index = "1..*", paramLabel = "RULE", description = "Rules to add.")
  List<String> added = new ArrayList<>();

  @Option(
      names = "--set",
      paramLabel = "FILE",
      description = "Replace all rules by those in a file, one a line; - is standard input.")
  @Nullable String file;

  @Option(names = "--clear", description = "Remove all rules.")
  boolean clear;

  @Override
  protected int run(SuperstepClient client) throws IOException {
    Set<String> rules = new LinkedHashSet<>();
    if (file != null) {
      readText(file)
          .lines()
          .map(String::strip)
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .forEach(rules::add);
    } else if (!clear) {
      rules.addAll(client.synonyms(collection));
    }
    if (file == null && !clear && added.isEmpty()) {
      rules.forEach(terminal()::print);
    } else {
      rules.addAll(added);
      client.setSynonyms(collection, List.copyOf(rules));
      terminal().print(collection + " has " + Amounts.count(rules.size(), "synonym rule"));
    }
    return SUCCESS;
  }
}
