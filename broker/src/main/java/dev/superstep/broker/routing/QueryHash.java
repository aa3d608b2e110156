package dev.superstep.broker.routing;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hasher;
import dev.superstep.common.query.Query;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hashes a query's structure. {@code hashCode} would not do: it is unkeyed, and for records it may
 * differ from one JVM to the next.
 */
final class QueryHash {
  private final Hasher hasher;

  private QueryHash(Hasher hasher) {
    this.hasher = hasher;
  }

  static long of(HashFunction function, String collection, Query query) {
    QueryHash hash = new QueryHash(function.newHasher());
    hash.text(collection).query(query);
    return hash.hasher.hash().asLong();
  }

  private void query(Query query) {
    switch (query) {
      case Query.MatchAll _ -> kind('*');
      case Query.MatchNone _ -> kind('0');
      case Query.Term term -> kind('t').text(term.field()).text(term.text());
      case Query.Phrase phrase -> {
        kind('"').text(phrase.field()).number(phrase.slop()).number(phrase.terms().size());
        phrase.terms().forEach(this::text);
        phrase.positions().forEach(this::number);
      }
      case Query.Range range ->
          kind('r').text(range.field()).number(range.lower()).number(range.upper());
      case Query.TermRange range -> {
        kind(range.includeLower() ? '[' : '{').text(range.field()).text(range.lower());
        kind(range.includeUpper() ? ']' : '}').text(range.upper());
      }
      case Query.Prefix prefix -> kind('p').text(prefix.field()).text(prefix.prefix());
      case Query.Exists exists -> kind('e').text(exists.field());
      case Query.Fuzzy fuzzy ->
          kind('~').text(fuzzy.field()).text(fuzzy.text()).number(fuzzy.maxEdits());
      case Query.Blended blended -> {
        kind('b').text(blended.field()).number(blended.terms().size());
        blended.terms().forEach(this::text);
        blended.boosts().forEach(hasher::putFloat);
      }
      case Query.Boost boost ->
          kind('^').number(Float.floatToIntBits(boost.factor())).query(boost.query());
      case Query.Bool bool ->
          kind('(').all(bool.must()).all(bool.should()).all(bool.mustNot()).all(bool.filter());
    }
  }

  private QueryHash all(List<Query> clauses) {
    hasher.putInt(clauses.size());
    clauses.forEach(this::query);
    return this;
  }

  private QueryHash kind(char kind) {
    hasher.putChar(kind);
    return this;
  }

  private QueryHash number(long number) {
    hasher.putLong(number);
    return this;
  }

  private QueryHash text(@Nullable String text) {
    if (text == null) {
      hasher.putInt(-1);
    } else {
      hasher.putInt(text.length()).putUnencodedChars(text);
    }
    return this;
  }
}
