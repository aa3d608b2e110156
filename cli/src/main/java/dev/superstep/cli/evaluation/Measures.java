package dev.superstep.cli.evaluation;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The quality of one ranking, or the mean of several. Each measure is from 0 to 1. */
public record Measures(double ndcg, double averagePrecision, double recall) {
  /** The ranks that nDCG looks at. */
  public static final int NDCG_DEPTH = 10;

  /**
   * Measures a ranking of document ids, best first.
   *
   * @param grades of the relevant documents; at least one, and each above 0
   */
  public static Measures of(List<String> ranking, Map<String, Integer> grades) {
    List<Integer> found = ranking.stream().map(id -> grades.getOrDefault(id, 0)).toList();
    List<Integer> ideal = grades.values().stream().sorted(Comparator.reverseOrder()).toList();
    int relevant = 0;
    double precisions = 0;
    for (int rank = 1; rank <= found.size(); rank++) {
      if (found.get(rank - 1) > 0) {
        relevant++;
        precisions += (double) relevant / rank;
      }
    }
    return new Measures(
        discountedGain(found) / discountedGain(ideal),
        precisions / grades.size(),
        (double) relevant / grades.size());
  }

  public static Measures mean(Collection<Measures> all) {
    return new Measures(
        mean(all, Measures::ndcg),
        mean(all, Measures::averagePrecision),
        mean(all, Measures::recall));
  }

  private static double mean(Collection<Measures> all, ToDoubleFunction<Measures> measure) {
    return all.stream().mapToDouble(measure).average().orElseThrow();
  }

  private static double discountedGain(List<Integer> grades) {
    double sum = 0;
    for (int rank = 1; rank <= Math.min(NDCG_DEPTH, grades.size()); rank++) {
      sum += grades.get(rank - 1) * Math.log(2) / Math.log(rank + 1);
    }
    return sum;
  }
}
