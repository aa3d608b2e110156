package dev.superstep.common.schema;

import dev.superstep.common.analysis.Analyzers;
import dev.superstep.common.error.SuperstepException;
import java.util.Locale;

/**
 * A declared field.
 *
 * @param name dotted for a member of a nested object
 * @param analyzer for text, the analyzer's name, where empty chooses the default; otherwise empty
 */
public record Field(String name, FieldType type, String analyzer) {
  public static final int MAX_NAME_LENGTH = 255;

  public Field {
    if (!isValidName(name)) {
      throw SuperstepException.invalid(
          "invalid field name %s: a name has 1 to %d characters, no control characters, and is not _score"
              .formatted(SuperstepException.quote(name), MAX_NAME_LENGTH));
    }
    if (type == FieldType.TEXT) {
      analyzer = analyzer.isEmpty() ? Analyzers.DEFAULT : analyzer.toLowerCase(Locale.ROOT);
      Analyzers.checkName(analyzer);
    } else if (!analyzer.isEmpty()) {
      throw SuperstepException.invalid(
          "field %s is of type %s; only text fields have an analyzer"
              .formatted(SuperstepException.quote(name), type.label()));
    }
  }

  /** A field with the default analyzer, if its type has one. */
  public static Field of(String name, FieldType type) {
    return new Field(name, type, "");
  }

  /** Whether a field may have this name. */
  public static boolean isValidName(String name) {
    return !name.isEmpty()
        && name.length() <= MAX_NAME_LENGTH
        && !name.equals("_score")
        && name.codePoints()
            .noneMatch(
                c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE);
  }
}
