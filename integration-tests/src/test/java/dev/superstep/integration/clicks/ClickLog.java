package dev.superstep.integration.clicks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Answers {@code related} by scanning every click, with no inverted file and no shards. */
final class ClickLog {
  private record Pair(String term, String id) {}

  private final List<Pair> pairs = new ArrayList<>();

  void click(List<String> terms, String id) {
    terms.forEach(term -> pairs.add(new Pair(term, id)));
  }

  void delete(String id) {
    pairs.removeIf(pair -> pair.id().equals(id));
  }

  /** The weight of every term that could be suggested. */
  Map<String, Double> suggestions(List<String> query) {
    List<Map.Entry<String, Double>> seeds =
        scores(query, Map.of()).entrySet().stream()
            .sorted(
                Map.Entry.<String, Double>comparingByValue(Comparator.reverseOrder())
                    .thenComparing(Map.Entry::getKey))
            .limit(20)
            .toList();
    double total = seeds.stream().mapToDouble(Map.Entry::getValue).sum();
    Map<String, Double> weights = new HashMap<>();
    for (Map.Entry<String, Double> seed : seeds) {
      List<Pair> own = pairs.stream().filter(pair -> pair.id().equals(seed.getKey())).toList();
      own.forEach(
          pair -> weights.merge(pair.term(), seed.getValue() / total / own.size(), Double::sum));
    }
    query.forEach(weights::remove);
    return weights;
  }

  /** The score of every document that the query's terms or the suggested ones led to. */
  Map<String, Double> scores(List<String> query, Map<String, Double> suggested) {
    Map<String, Double> weights = new LinkedHashMap<>(suggested);
    query.forEach(term -> weights.put(term, 1.0));
    Map<String, Double> scores = new HashMap<>();
    for (Pair pair : pairs) {
      if (weights.containsKey(pair.term())) {
        scores.merge(pair.id(), weights.get(pair.term()), Double::sum);
      }
    }
    return scores;
  }
}
