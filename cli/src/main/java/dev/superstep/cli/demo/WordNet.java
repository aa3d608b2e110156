package dev.superstep.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.FieldType;
import dev.superstep.v1.Write;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** WordNet 3.1 as documents, one for each set of synonyms, read from its data files in a jar. */
public final class WordNet {
  static final String CREDIT = "WordNet 3.1, copyright 2011 by Princeton University";
  static final List<Field> FIELDS =
      List.of(
          Field.of("word", FieldType.TEXT),
          Field.of("synonyms", FieldType.TEXT),
          new Field("definition", FieldType.TEXT, "english"),
          Field.of("category", FieldType.KEYWORD),
          Field.of("links", FieldType.LONG));

  private static final String FOLDER = "/net/sf/extjwnl/data/wordnet/wn31/data.";

  /** The subjects that WordNet's lexicographers filed nouns under; the first has number 3. */
  private static final List<String> NOUN_CATEGORIES =
      Splitter.on(' ')
          .splitToList(
              "top act animal artifact attribute body cognition communication event feeling food"
                  + " group location motive object person phenomenon plant possession process"
                  + " quantity relation shape state substance time");

  private static final int FIRST_NOUN_CATEGORY = 3;
  private static final Set<String> SAMPLE = Set.of("animal", "artifact", "food", "plant");

  private WordNet() {}

  /** Every entry, or only the animals, plants, foods and things. */
  public static List<Write> read(boolean all) {
    List<Write> documents = new ArrayList<>();
    for (String file : all ? List.of("noun", "verb", "adj", "adv") : List.of("noun")) {
      try (BufferedReader lines =
          new BufferedReader(
              new InputStreamReader(
                  requireNonNull(WordNet.class.getResourceAsStream(FOLDER + file)), UTF_8))) {
        // The licence at the top of each file is indented.
        lines
            .lines()
            .filter(line -> !line.startsWith(" "))
            .filter(line -> all || SAMPLE.contains(category(file, line)))
            .forEach(line -> documents.add(document(file, line)));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return documents;
  }

  /** A line is: offset, category, type, word count in hex, words with a digit each, link count. */
  private static Write document(String file, String line) {
    int bar = line.indexOf(" | ");
    String[] parts = line.substring(0, bar).split(" ");
    int words = Integer.parseInt(parts[3], 16);
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("word", word(parts[4]));
    for (int i = 1; i < words; i++) {
      json.withArrayProperty("synonyms").add(word(parts[4 + 2 * i]));
    }
    json.put("definition", line.substring(bar + 3).strip())
        .put("category", category(file, line))
        .put("links", Integer.parseInt(parts[4 + 2 * words]));
    return Write.newBuilder().setId(file + "-" + parts[0]).setDocument(json.toString()).build();
  }

  private static String category(String file, String line) {
    return switch (file) {
      case "noun" -> NOUN_CATEGORIES.get(Integer.parseInt(line, 9, 11, 10) - FIRST_NOUN_CATEGORY);
      case "adj" -> "adjective";
      case "adv" -> "adverb";
      default -> file;
    };
  }

  /** An adjective may end in a mark of where it can stand, such as "(p)". */
  private static String word(String entry) {
    int mark = entry.indexOf('(');
    return (mark < 0 ? entry : entry.substring(0, mark)).replace('_', ' ');
  }
}
