package dev.superstep.node.resultcache;

import dev.superstep.common.query.Query;
import dev.superstep.common.search.Facet;
import dev.superstep.node.search.AnswerSize;
import java.util.List;

/** Estimates of heap use in bytes, for compressed pointers. */
final class Footprint {
  /** The entry, its key, Caffeine's node, and the empty shells of its maps and lists. */
  private static final int ENTRY = 900;

  /** A term's share of the weights and statistics. */
  private static final int SCORED_TERM = 100;

  /** A leaf, and its place in the term index or a Q-Tree. */
  private static final int LEAF = 170;

  private static final int CLAUSE = 80;

  private Footprint() {}

  /** The part of an entry that never changes. */
  static int of(EntryKey key, int scoredTerms) {
    int bytes = ENTRY + SCORED_TERM * scoredTerms + of(key.query()) + CLAUSE * key.sort().size();
    for (Facet facet : key.facets()) {
      bytes += CLAUSE * (1 + (facet instanceof Facet.Ranges ranges ? ranges.ranges().size() : 0));
    }
    return bytes;
  }

  private static int of(Query query) {
    return switch (query) {
      case Query.MatchAll _, Query.MatchNone _, Query.Range _, Query.Exists _ -> LEAF;
      case Query.Term term -> LEAF + AnswerSize.of(term.text());
      case Query.Prefix prefix -> LEAF + AnswerSize.of(prefix.prefix());
      case Query.Fuzzy fuzzy -> LEAF + AnswerSize.of(fuzzy.text());
      case Query.TermRange range ->
          LEAF + AnswerSize.of(range.lower()) + AnswerSize.of(range.upper());
      case Query.Phrase phrase -> LEAF + ofTerms(phrase.terms(), AnswerSize.VALUE);
      case Query.Blended blend -> ofTerms(blend.terms(), LEAF);
      case Query.Boost boost -> AnswerSize.VALUE + of(boost.query());
      case Query.Bool bool ->
          CLAUSE
              + ofAll(bool.must())
              + ofAll(bool.should())
              + ofAll(bool.mustNot())
              + ofAll(bool.filter());
    };
  }

  /** A hit's features, and its copy under other weights. */
  static int ofRescored(float[] features) {
    return AnswerSize.HIT + Float.BYTES * features.length;
  }

  private static int ofAll(List<Query> clauses) {
    int bytes = 0;
    for (Query clause : clauses) {
      bytes += of(clause);
    }
    return bytes;
  }

  private static int ofTerms(List<String> terms, int each) {
    int bytes = 0;
    for (String term : terms) {
      bytes += each + AnswerSize.of(term);
    }
    return bytes;
  }
}
