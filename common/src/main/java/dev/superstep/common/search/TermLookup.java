package dev.superstep.common.search;

import dev.superstep.common.query.EditDistance;

/** Asks a shard for all its live terms of some shape, each with its live document frequency. */
public sealed interface TermLookup {
  String field();

  boolean matches(String term);

  /** Terms that start with a prefix. */
  record StartingWith(String field, String prefix) implements TermLookup {
    @Override
    public boolean matches(String term) {
      return term.startsWith(prefix);
    }
  }

  /** Terms at most {@code maxEdits} (0 to 2) from a text, as {@link EditDistance} counts. */
  record Near(String field, String text, int maxEdits) implements TermLookup {
    @Override
    public boolean matches(String term) {
      return EditDistance.between(text, term, maxEdits) <= maxEdits;
    }
  }
}
