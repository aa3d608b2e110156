package dev.superstep.common.syntax;

import com.google.common.base.CharMatcher;
import dev.superstep.common.query.Query;
import dev.superstep.common.schema.Field;
import org.jspecify.annotations.Nullable;

/** Reads the clauses that hold no others: words, phrases, prefixes, fuzzy words and ranges. */
final class LeafParser {
  private static final CharMatcher BOUND_END = QueryText.WORD_END.or(CharMatcher.anyOf("[]{}"));
  private static final CharMatcher NOT_NUMBER = CharMatcher.anyOf("0123456789.").negate();

  private final QueryText text;
  private final ClauseBuilder clauses;

  LeafParser(QueryText text, ClauseBuilder clauses) {
    this.text = text;
    this.clauses = clauses;
  }

  /** Reads one leaf with its boost. */
  @Nullable Query leaf(@Nullable Field field) throws SyntaxException {
    int start = text.position();
    try {
      if (text.atQuote()) {
        return boosted(phrase(field));
      }
      if (text.at('[') || text.at('{')) {
        return boosted(range(named(field)));
      }
      if (text.at('<') || text.at('>')) {
        return ended(boosted(comparison(named(field))));
      }
      return word(field);
    } catch (MismatchException e) {
      throw new SyntaxException(start, e.getMessage(), /* aboutSchema= */ true);
    }
  }

  /** Applies the boost at the cursor, if there is one. */
  @Nullable Query boosted(@Nullable Query query) throws SyntaxException {
    return boosted(query, boost());
  }

  private static @Nullable Query boosted(@Nullable Query query, float factor) {
    return factor == 1 ? query : ClauseBuilder.boost(query, factor);
  }

  private float boost() throws SyntaxException {
    int start = text.position();
    if (!text.take('^')) {
      return 1;
    }
    try {
      return ClauseBuilder.checkBoost(Float.parseFloat(text.readUntil(NOT_NUMBER)));
    } catch (NumberFormatException | MismatchException _) {
      throw new SyntaxException(
          start, "^ must be followed by a number from 0 to " + QueryLimits.MAX_BOOST);
    }
  }

  private @Nullable Query phrase(@Nullable Field field) throws SyntaxException {
    String quoted = quoted();
    int tilde = text.position();
    Integer slop = text.take('~') ? count() : Integer.valueOf(0);
    if (slop == null) {
      throw new SyntaxException(tilde, "~ after a phrase must be followed by its slop");
    }
    return clauses.phrase(field, quoted, slop);
  }

  /** The clause is made last, so that a word that is read again as text counts only once. */
  private @Nullable Query word(@Nullable Field field) throws SyntaxException {
    int start = text.position();
    String word = text.readUntil(QueryText.SPECIAL);
    boolean prefix = text.take('*');
    boolean fuzzy = !prefix && text.take('~');
    Integer edits = fuzzy ? count() : null;
    float factor = boost();
    if (word.isEmpty() && !prefix) {
      throw new SyntaxException(start, "a word is missing");
    }
    ended(null);
    if (prefix) {
      return boosted(word.isEmpty() ? clauses.exists(field) : clauses.prefix(field, word), factor);
    }
    return boosted(fuzzy ? clauses.fuzzy(field, word, edits) : clauses.word(field, word), factor);
  }

  private @Nullable Query ended(@Nullable Query query) throws SyntaxException {
    if (!text.atWordEnd()) {
      throw new SyntaxException(
          text.position(), "the word should end here; a backslash makes a special character text");
    }
    return query;
  }

  private Query range(Field field) throws SyntaxException {
    int start = text.position();
    boolean includeLower = text.at('[');
    text.moveTo(start + 1);
    text.skipSpace();
    String lower = bound(BOUND_END);
    text.skipSpace();
    if (!text.takeKeyword("TO") && !text.takeKeyword("to")) {
      throw new SyntaxException(text.position(), "a range needs TO between its bounds");
    }
    String upper = bound(BOUND_END);
    text.skipSpace();
    boolean includeUpper = text.take(']');
    if (!includeUpper && !text.take('}')) {
      throw new SyntaxException(start, "the range is not closed by ] or }");
    }
    return clauses.range(
        field,
        lower == null ? null : new Bound(lower, includeLower),
        upper == null ? null : new Bound(upper, includeUpper));
  }

  private Query comparison(Field field) throws SyntaxException {
    boolean above = text.at('>');
    text.moveTo(text.position() + 1);
    boolean inclusive = text.take('=');
    int start = text.position();
    String value = bound(QueryText.SPECIAL);
    if (value == null) {
      throw new SyntaxException(start, "a bound is missing");
    }
    Bound bound = new Bound(value, inclusive);
    return above ? clauses.range(field, bound, null) : clauses.range(field, null, bound);
  }

  /** Null for {@code *}, an open end. */
  private @Nullable String bound(CharMatcher end) throws SyntaxException {
    if (text.atQuote()) {
      return quoted();
    }
    if (text.take('*')) {
      return null;
    }
    String value = text.readUntil(end);
    if (value.isEmpty()) {
      throw new SyntaxException(text.position(), "a bound is missing");
    }
    return value;
  }

  private String quoted() throws SyntaxException {
    String quoted = text.readQuoted();
    if (quoted == null) {
      throw new SyntaxException(text.position(), "the quote is not closed");
    }
    return quoted;
  }

  /** The whole number at the cursor, or null if there is none. */
  private @Nullable Integer count() throws SyntaxException {
    int start = text.position();
    String digits = text.readUntil(NOT_NUMBER);
    try {
      return digits.isEmpty() ? null : Integer.valueOf(digits);
    } catch (NumberFormatException _) {
      throw new SyntaxException(start, "~ takes a small whole number");
    }
  }

  private Field named(@Nullable Field field) throws SyntaxException {
    if (field == null) {
      throw new SyntaxException(text.position(), "a range needs a field, as in price:[1 TO 5]");
    }
    return field;
  }
}
