package dev.superstep.common.ranking;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.document.AnalyzedField;
import dev.superstep.common.query.Query;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Matches and scores one analyzed document with no index, to the same bits as a shard does. */
public final class DocumentScorer {
  private final Weights weights;
  private final AnalyzedDocument document;
  private final @Nullable List<Explanation> parts;
  private double sum;

  private DocumentScorer(
      Weights weights, AnalyzedDocument document, @Nullable List<Explanation> parts) {
    this.weights = weights;
    this.document = document;
    this.parts = parts;
  }

  public static boolean matches(Query query, AnalyzedDocument document) {
    return switch (query) {
      case Query.MatchAll _ -> true;
      case Query.MatchNone _ -> false;
      case Query.Term term -> frequency(document, term.field(), term.text()) > 0;
      case Query.Phrase phrase -> frequency(document, phrase) > 0;
      case Query.Range range ->
          document.field(range.field()) instanceof AnalyzedField.Numbers numbers
              && anyValue(numbers, range);
      case Query.TermRange range -> anyTerm(document, range.field(), range::contains);
      case Query.Prefix prefix ->
          anyTerm(document, prefix.field(), term -> term.startsWith(prefix.prefix()));
      case Query.Exists exists -> document.field(exists.field()) != null;
      case Query.Blended blend -> anyTerm(document, blend.field(), blend.terms()::contains);
      case Query.Boost boost -> matches(boost.query(), document);
      case Query.Bool bool ->
          !any(bool.must(), document, false)
              && !any(bool.filter(), document, false)
              && (!bool.must().isEmpty()
                  || !bool.filter().isEmpty()
                  || any(bool.should(), document, true))
              && !any(bool.mustNot(), document, true);
      case Query.Fuzzy _ -> throw new IllegalArgumentException("not expanded: " + query);
    };
  }

  /** The document's score, or 0 if it does not match. A match may score 0 too. */
  public static float score(Query query, Weights weights, AnalyzedDocument document) {
    DocumentScorer scorer = new DocumentScorer(weights, document, null);
    scorer.add(query, 1);
    return (float) scorer.sum;
  }

  /** The score, with a part for each leaf that adds to it. */
  public static Explanation explain(Query query, Weights weights, AnalyzedDocument document) {
    List<Explanation> parts = new ArrayList<>();
    DocumentScorer scorer = new DocumentScorer(weights, document, parts);
    scorer.add(query, 1);
    return new Explanation((float) scorer.sum, "sum of the matching clauses", parts);
  }

  private void add(Query query, float boost) {
    switch (query) {
      case Query.Boost boosted -> add(boosted.query(), boost * boosted.factor());
      case Query.Term term -> addTerm(term, boost, weights.idf(term));
      case Query.Phrase phrase ->
          addBm25(phrase, phrase.field(), boost, weights.idf(phrase), frequency(document, phrase));
      case Query.Blended blend -> {
        float idf = weights.idf(blend);
        for (int i = 0; i < blend.terms().size(); i++) {
          Query.Term term = new Query.Term(blend.field(), blend.terms().get(i));
          addTerm(term, boost * blend.boosts().get(i), idf);
        }
      }
      case Query.Bool bool -> {
        if (matches(bool, document)) {
          bool.must().forEach(clause -> add(clause, boost));
          bool.should().forEach(clause -> add(clause, boost));
        }
      }
      default -> {
        if (matches(query, document)) {
          sum += boost;
          if (parts != null) {
            parts.add(Explanation.of(boost, describe(query) + ", which scores its boost"));
          }
        }
      }
    }
  }

  private void addTerm(Query.Term term, float boost, float idf) {
    addBm25(term, term.field(), boost, idf, (float) frequency(document, term.field(), term.text()));
  }

  private void addBm25(Query leaf, String field, float boost, float idf, float frequency) {
    if (frequency == 0 || !(document.field(field) instanceof AnalyzedField.Tokens tokens)) {
      return;
    }
    byte length = Bm25.encodeLength(tokens.keyword() ? 1 : tokens.length());
    float average = weights.averageLength(field);
    float score = Bm25.score(boost * idf, frequency, Bm25.inverseNorms(average)[length & 0xFF]);
    sum += score;
    if (parts != null) {
      parts.add(
          Explanation.of(
              score,
              describe(leaf)
                  + ": boost * idf * frequency"
                  + " / (frequency + 1.2 * (0.25 + 0.75 * length / average length))",
              Explanation.of(boost, "boost"),
              Explanation.of(idf, "idf"),
              Explanation.of(frequency, "frequency"),
              Explanation.of((float) Bm25.decodeLength(length), "length"),
              Explanation.of(average, "average length")));
    }
  }

  private static String describe(Query leaf) {
    return switch (leaf) {
      case Query.Term term -> term.field() + ":" + term.text();
      case Query.Phrase phrase ->
          "%s:\"%s\"%s"
              .formatted(
                  phrase.field(),
                  String.join(" ", phrase.terms()),
                  phrase.slop() == 0 ? "" : "~" + phrase.slop());
      case Query.Prefix prefix -> prefix.field() + ":" + prefix.prefix() + "*";
      case Query.Exists exists -> exists.field() + ":*";
      case Query.Range range -> "range of " + range.field();
      case Query.TermRange range -> "range of " + range.field();
      default -> "*";
    };
  }

  private static boolean any(List<Query> clauses, AnalyzedDocument document, boolean outcome) {
    for (Query clause : clauses) {
      if (matches(clause, document) == outcome) {
        return true;
      }
    }
    return false;
  }

  private static boolean anyValue(AnalyzedField.Numbers numbers, Query.Range range) {
    for (long value : numbers.values()) {
      if (range.contains(value)) {
        return true;
      }
    }
    return false;
  }

  private static boolean anyTerm(AnalyzedDocument document, String field, Predicate<String> test) {
    if (document.field(field) instanceof AnalyzedField.Tokens tokens) {
      for (String term : tokens.terms()) {
        if (test.test(term)) {
          return true;
        }
      }
    }
    return false;
  }

  private static int frequency(AnalyzedDocument document, String field, String term) {
    if (!(document.field(field) instanceof AnalyzedField.Tokens tokens)) {
      return 0;
    }
    int index = tokens.indexOf(term);
    return index < 0 ? 0 : tokens.frequency(index);
  }

  /** How often the phrase occurs, as BM25 counts it: 0 if it does not. */
  public static float frequency(AnalyzedDocument document, Query.Phrase phrase) {
    if (!(document.field(phrase.field()) instanceof AnalyzedField.Tokens tokens)) {
      return 0;
    }
    int size = phrase.terms().size();
    int[][] positions = new int[size][];
    int[] counts = new int[size];
    int[] offsets = new int[size];
    for (int i = 0; i < size; i++) {
      int index = tokens.indexOf(phrase.terms().get(i));
      if (index < 0) {
        return 0;
      }
      int[] starts = tokens.starts();
      positions[i] = Arrays.copyOfRange(tokens.positions(), starts[index], starts[index + 1]);
      counts[i] = positions[i].length;
      offsets[i] = phrase.positions().get(i);
    }
    return PhraseFrequency.of(positions, counts, offsets, phrase.slop());
  }
}
