package dev.superstep.common.search;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.document.AnalyzedField;
import dev.superstep.common.query.CodePointOrder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * One key of a sort. An array sorts by its lowest value when ascending and by its highest when
 * descending; documents without a value come last both ways.
 */
public record SortField(String field, boolean descending) {
  /** The name under which the score is a key. */
  public static final String SCORE = "_score";

  public boolean isScore() {
    return field.equals(SCORE);
  }

  /** The key of a document with this score. */
  public Value valueOf(AnalyzedDocument document, float score) {
    if (isScore()) {
      return Value.ofScore(score);
    }
    return switch (document.field(field)) {
      case null -> new Value.Missing();
      case AnalyzedField.Numbers numbers ->
          new Value.Number(numbers.values()[descending ? numbers.values().length - 1 : 0]);
      case AnalyzedField.Tokens tokens -> {
        List<String> terms = Arrays.asList(tokens.terms());
        yield new Value.Text(
            descending
                ? Collections.max(terms, CodePointOrder::compare)
                : Collections.min(terms, CodePointOrder::compare));
      }
    };
  }
}
