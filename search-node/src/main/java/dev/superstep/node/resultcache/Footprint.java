package dev.superstep.node.resultcache;

import dev.superstep.common.query.Query;
import dev.superstep.common.search.Facet;
import dev.superstep.common.search.FacetCounts;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Estimates of heap use in bytes, for compressed pointers. */
final class Footprint {
  /** The entry, its key, Caffeine's node, and the empty shells of its maps and lists. */
  private static final int ENTRY = 900;

  /** A term's share of the weights and statistics. */
  private static final int SCORED_TERM = 100;

  /** A leaf, and its place in the term index or a Q-Tree. */
  private static final int LEAF = 170;

  private static final int CLAUSE = 80;
  private static final int HIT = 56;
  private static final int VALUE = 28;
  private static final int COUNT = 40;
  private static final int STRING = 44;

  private Footprint() {}

  /** The part of an entry that never changes. */
  static int of(EntryKey key, int scoredTerms) {
    int bytes = ENTRY + SCORED_TERM * scoredTerms + of(key.query()) + CLAUSE * key.sort().size();
    for (Facet facet : key.facets()) {
      bytes += CLAUSE * (1 + (facet instanceof Facet.Ranges ranges ? ranges.ranges().size() : 0));
    }
    return bytes;
  }

  static int of(Hit hit) {
    int bytes = HIT + of(hit.id());
    for (Value value : hit.sortValues()) {
      bytes += of(value);
    }
    return bytes;
  }

  static long of(List<FacetCounts> facets) {
    long bytes = 0;
    for (FacetCounts facet : facets) {
      for (Value value : facet.counts().keySet()) {
        bytes += ofCounted(value);
      }
    }
    return bytes;
  }

  private static int of(Query query) {
    return switch (query) {
      case Query.MatchAll _, Query.MatchNone _, Query.Range _, Query.Exists _ -> LEAF;
      case Query.Term term -> LEAF + of(term.text());
      case Query.Prefix prefix -> LEAF + of(prefix.prefix());
      case Query.Fuzzy fuzzy -> LEAF + of(fuzzy.text());
      case Query.TermRange range -> LEAF + of(range.lower()) + of(range.upper());
      case Query.Phrase phrase -> LEAF + ofTerms(phrase.terms(), VALUE);
      case Query.Blended blend -> ofTerms(blend.terms(), LEAF);
      case Query.Boost boost -> VALUE + of(boost.query());
      case Query.Bool bool ->
          CLAUSE
              + ofAll(bool.must())
              + ofAll(bool.should())
              + ofAll(bool.mustNot())
              + ofAll(bool.filter());
    };
  }

  private static int of(Value value) {
    return VALUE + (value instanceof Value.Text text ? of(text.text()) : 0);
  }

  private static int of(@Nullable String text) {
    if (text == null) {
      return 0;
    }
    // Short strings are assumed to be Latin-1; for long ones the guess would be too costly.
    return STRING + (text.length() > 32 ? 2 : 1) * text.length();
  }

  static int ofCounted(Value value) {
    return COUNT + of(value);
  }

  /** A hit's features, and its copy under other weights. */
  static int ofRescored(float[] features) {
    return HIT + Float.BYTES * features.length;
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
      bytes += each + of(term);
    }
    return bytes;
  }
}
