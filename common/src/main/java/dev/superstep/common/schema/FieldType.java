package dev.superstep.common.schema;

import dev.superstep.common.error.SuperstepException;
import java.util.Locale;

/** What a field holds. A field of any type may hold an array. */
public enum FieldType {
  TEXT,
  KEYWORD,
  LONG,
  DOUBLE,
  DATE,
  BOOLEAN;

  /** Returns the type with this label, in any letter case. */
  public static FieldType parse(String label) {
    for (FieldType type : values()) {
      if (type.name().equalsIgnoreCase(label)) {
        return type;
      }
    }
    throw SuperstepException.invalid(
        "unknown field type "
            + SuperstepException.quote(label)
            + "; the types are text, keyword, long, double, date and boolean");
  }

  /** The name that users write. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether values are indexed as sortable longs, as opposed to terms. */
  public boolean isNumeric() {
    return this != TEXT && this != KEYWORD;
  }
}
