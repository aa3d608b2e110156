package dev.superstep.common.query;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Walks over a query. */
public final class Queries {
  private Queries() {}

  /** The distinct terms whose statistics the scores depend on, in order of first appearance. */
  public static List<Query.Term> scoredTerms(Query query) {
    Set<Query.Term> terms = new LinkedHashSet<>();
    forEachScoringLeaf(
        query,
        leaf -> {
          switch (leaf) {
            case Query.Term term -> terms.add(term);
            case Query.Phrase phrase ->
                phrase.terms().forEach(text -> terms.add(new Query.Term(phrase.field(), text)));
            case Query.Blended blend ->
                blend.terms().forEach(text -> terms.add(new Query.Term(blend.field(), text)));
            default -> {}
          }
        });
    return List.copyOf(terms);
  }

  /** Visits the leaves that are not under {@code mustNot} or {@code filter}. */
  public static void forEachScoringLeaf(Query query, Consumer<Query> visitor) {
    switch (query) {
      case Query.Boost boost -> forEachScoringLeaf(boost.query(), visitor);
      case Query.Bool bool -> {
        bool.must().forEach(clause -> forEachScoringLeaf(clause, visitor));
        bool.should().forEach(clause -> forEachScoringLeaf(clause, visitor));
      }
      default -> visitor.accept(query);
    }
  }

  /** Visits everything but the boosts and Boolean queries themselves. */
  public static void forEachLeaf(Query query, Consumer<Query> visitor) {
    switch (query) {
      case Query.Boost boost -> forEachLeaf(boost.query(), visitor);
      case Query.Bool bool -> {
        for (List<Query> clauses :
            List.of(bool.must(), bool.should(), bool.mustNot(), bool.filter())) {
          clauses.forEach(clause -> forEachLeaf(clause, visitor));
        }
      }
      default -> visitor.accept(query);
    }
  }

  /** Returns the query with each leaf replaced. */
  public static Query mapLeaves(Query query, UnaryOperator<Query> replacement) {
    return switch (query) {
      case Query.Boost boost ->
          new Query.Boost(mapLeaves(boost.query(), replacement), boost.factor());
      case Query.Bool bool ->
          new Query.Bool(
              mapAll(bool.must(), replacement),
              mapAll(bool.should(), replacement),
              mapAll(bool.mustNot(), replacement),
              mapAll(bool.filter(), replacement));
      default -> replacement.apply(query);
    };
  }

  private static List<Query> mapAll(List<Query> clauses, UnaryOperator<Query> replacement) {
    return clauses.stream().map(clause -> mapLeaves(clause, replacement)).toList();
  }
}
