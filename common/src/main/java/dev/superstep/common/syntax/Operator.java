package dev.superstep.common.syntax;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.query.Query;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How many of the clauses that carry no operator a document must match. */
public enum Operator {
  ANY,
  ALL;

  /** Returns the operator with this name, or {@code absent} for an empty one. */
  public static Operator parse(String name, Operator absent) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "" -> absent;
      case "any", "or" -> ANY;
      case "all", "and" -> ALL;
      default ->
          throw SuperstepException.invalid(
              "operator must be any or all, not " + SuperstepException.quote(name));
    };
  }

  /** Joins the clauses; null if there are none. */
  @Nullable Query join(List<Query> clauses) {
    if (clauses.size() < 2) {
      return clauses.isEmpty() ? null : clauses.getFirst();
    }
    return this == ANY ? Query.Bool.anyOf(clauses) : Query.Bool.allOf(clauses);
  }
}
