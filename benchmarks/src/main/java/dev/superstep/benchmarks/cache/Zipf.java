package dev.superstep.benchmarks.cache;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Skewed traffic: the choice at rank r is drawn in proportion to r to the power of −exponent. */
public final class Zipf {
  private Zipf() {}

  /** The same draws on every call. */
  public static <T> List<T> draw(List<T> choices, double exponent, int count) {
    double[] cumulative = new double[choices.size()];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -exponent));
    Arrays.parallelPrefix(cumulative, Double::sum);
    Random random = new Random(1);
    List<T> drawn = new ArrayList<>(count);
    while (drawn.size() < count) {
      int found =
          Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
      drawn.add(choices.get(found >= 0 ? found : -found - 1));
    }
    return drawn;
  }
}
