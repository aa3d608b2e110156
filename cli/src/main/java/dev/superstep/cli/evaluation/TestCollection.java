package dev.superstep.cli.evaluation;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.superstep.common.error.SuperstepException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Queries and their judgements.
 *
 * @param queries the text of each query by its id, in the file's order
 * @param grades for each query with a relevant document, the grade of each such document
 */
public record TestCollection(
    Map<String, String> queries, Map<String, Map<String, Integer>> grades) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Reads lines of an id, white space and the text; or of JSON with {@code id} and {@code text}.
   */
  public static Map<String, String> readQueries(String file, String content) {
    Map<String, String> queries = new LinkedHashMap<>();
    forEachLine(
        file,
        content,
        line -> {
          String[] parts = line.startsWith("{") ? fromJson(line) : line.split("\\s+", 2);
          if (parts.length < 2 || parts[0].isEmpty() || parts[1].isBlank()) {
            throw SuperstepException.invalid("a query is an id, a tab and its text");
          }
          if (queries.put(parts[0], parts[1]) != null) {
            throw SuperstepException.invalid(
                "the query id " + SuperstepException.quote(parts[0]) + " appears twice");
          }
        });
    return queries;
  }

  /** Reads TREC's {@code query 0 document grade}, or BEIR's three columns under their header. */
  public static Map<String, Map<String, Integer>> readGrades(String file, String content) {
    Map<String, Map<String, Integer>> grades = new HashMap<>();
    forEachLine(
        file,
        content,
        line -> {
          if (line.startsWith("query-id")) {
            return;
          }
          String[] parts = line.split("\\s+");
          if (parts.length < 3
              || parts.length > 4
              || !parts[parts.length - 1].matches("-?\\d{1,9}")) {
            throw SuperstepException.invalid(
                "a judgement is a query id, 0, a document id and a whole number");
          }
          int grade = Integer.parseInt(parts[parts.length - 1]);
          if (grade > 0) {
            grades
                .computeIfAbsent(parts[0], _ -> new HashMap<>())
                .put(parts[parts.length - 2], grade);
          }
        });
    return grades;
  }

  /** The ids of the queries that can be measured, in the file's order. */
  public List<String> judged() {
    return queries.keySet().stream().filter(grades::containsKey).toList();
  }

  private static String[] fromJson(String line) {
    try {
      JsonNode query = JSON.readTree(line);
      return new String[] {
        query.path(query.has("_id") ? "_id" : "id").asText(),
        query.path(query.has("text") ? "text" : "query").asText()
      };
    } catch (JsonProcessingException _) {
      throw SuperstepException.invalid("not valid JSON");
    }
  }

  private static void forEachLine(String file, String content, Consumer<String> reader) {
    List<String> lines = content.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        if (!lines.get(i).isBlank()) {
          reader.accept(lines.get(i).strip());
        }
      } catch (SuperstepException e) {
        throw new SuperstepException(
            e.code(), file + ": line " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
  }
}
