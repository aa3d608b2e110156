package dev.superstep.broker.clicks;

import dev.superstep.common.query.CodePointOrder;
import dev.superstep.proto.internal.ClicksReply;
import dev.superstep.v1.RelatedTerm;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The other terms that led to a query's documents. */
final class Suggestions {
  private static final int MOST = 10;

  private Suggestions() {}

  /**
   * A term's weight is the chance of reaching it in two steps: to a document in proportion to the
   * query's clicks on it, and on to one of that document's terms in proportion to their clicks.
   */
  static List<RelatedTerm> of(List<ClicksReply.Document> clicked, List<String> queryTerms) {
    double allScores = 0;
    for (ClicksReply.Document document : clicked) {
      allScores += document.getScore();
    }
    Map<String, Double> weights = new HashMap<>();
    for (ClicksReply.Document document : clicked) {
      Map<String, Long> clicks = document.getClicksMap();
      long allClicks = clicks.values().stream().mapToLong(Long::longValue).sum();
      double reach = document.getScore() / allScores;
      clicks.forEach((term, count) -> weights.merge(term, reach * count / allClicks, Double::sum));
    }
    queryTerms.forEach(weights::remove);
    return weights.entrySet().stream()
        .map(term -> RelatedTerm.newBuilder().setTerm(term.getKey()).setWeight(term.getValue()))
        .map(RelatedTerm.Builder::build)
        .sorted(
            Comparator.comparingDouble(RelatedTerm::getWeight)
                .reversed()
                .thenComparing(RelatedTerm::getTerm, CodePointOrder::compare))
        .limit(MOST)
        .toList();
  }
}
