package dev.superstep.common.query;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What to match and how to score it. A document's score is the sum over the matching leaves that
 * are not under {@code mustNot} or {@code filter}. Terms, phrases and blends score by BM25; every
 * other leaf scores its boost.
 */
public sealed interface Query {
  /** Every document. */
  record MatchAll() implements Query {}

  /** No document. */
  record MatchNone() implements Query {}

  /** Documents that hold a term in a text or keyword field. */
  record Term(String field, String text) implements Query {}

  /**
   * Two or more terms at the given ascending positions relative to each other, or at most {@code
   * slop} moves away from that.
   */
  record Phrase(String field, List<String> terms, List<Integer> positions, int slop)
      implements Query {
    public Phrase {
      terms = List.copyOf(terms);
      positions = List.copyOf(positions);
      if (terms.size() != positions.size() || slop < 0) {
        throw new IllegalArgumentException("a phrase needs a position per term and a slop >= 0");
      }
    }

    /** The terms next to each other. */
    public static Phrase of(String field, List<String> terms, int slop) {
      return new Phrase(field, terms, IntStream.range(0, terms.size()).boxed().toList(), slop);
    }
  }

  /** Documents with a sortable long between the bounds, both inclusive. */
  record Range(String field, long lower, long upper) implements Query {
    public boolean contains(long value) {
      return value >= lower && value <= upper;
    }
  }

  /** Documents with a term between the bounds in code point order; null leaves an end open. */
  record TermRange(
      String field,
      @Nullable String lower,
      @Nullable String upper,
      boolean includeLower,
      boolean includeUpper)
      implements Query {
    public boolean contains(String term) {
      return (lower == null || CodePointOrder.compare(term, lower) >= (includeLower ? 0 : 1))
          && (upper == null || CodePointOrder.compare(upper, term) >= (includeUpper ? 0 : 1));
    }
  }

  /** Documents with any term that starts with the prefix. */
  record Prefix(String field, String prefix) implements Query {}

  /** Documents with at least one token or value in the field. */
  record Exists(String field) implements Query {}

  /** Terms within an edit distance. The broker rewrites it to {@link Blended} before a search. */
  record Fuzzy(String field, String text, int maxEdits) implements Query {}

  /** Spellings of one word: a union whose terms all score with the lowest idf among them. */
  record Blended(String field, List<String> terms, List<Float> boosts) implements Query {
    public Blended {
      terms = List.copyOf(terms);
      boosts = List.copyOf(boosts);
      if (terms.size() != boosts.size()) {
        throw new IllegalArgumentException("a blend needs a boost per term");
      }
    }
  }

  /** Multiplies the scores of a query. */
  record Boost(Query query, float factor) implements Query {}

  /**
   * Lucene's Boolean query: {@code should} is optional once there is a {@code must} or a {@code
   * filter}, and {@code mustNot} alone matches nothing.
   */
  record Bool(List<Query> must, List<Query> should, List<Query> mustNot, List<Query> filter)
      implements Query {
    public Bool {
      must = List.copyOf(must);
      should = List.copyOf(should);
      mustNot = List.copyOf(mustNot);
      filter = List.copyOf(filter);
    }

    public static Bool anyOf(List<? extends Query> clauses) {
      return new Bool(List.of(), List.copyOf(clauses), List.of(), List.of());
    }

    public static Bool allOf(List<? extends Query> clauses) {
      return new Bool(List.copyOf(clauses), List.of(), List.of(), List.of());
    }

    /** The matches of {@code query}, with their scores, that also match {@code filter}. */
    public static Bool filtered(Query query, Query filter) {
      return new Bool(List.of(query), List.of(), List.of(), List.of(filter));
    }
  }
}
