package dev.superstep.benchmarks.frame;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** One result: a case and its figures, in the order they were added. */
public final class Row {
  private static final MathContext DIGITS = new MathContext(3);

  final Map<String, Object> values = new LinkedHashMap<>();
  long mismatches;

  public Row(String name) {
    values.put("case", name);
  }

  /** How far Superstep is ahead: above 1 where it is. */
  public Row ratio(double ratio) {
    return with("ratio", ratio);
  }

  /** The median of some rounds' ratios, with the lowest and the highest. */
  public Row ratios(double[] rounds) {
    return ratio(median(rounds))
        .with("ratioLow", Arrays.stream(rounds).min().orElseThrow())
        .with("ratioHigh", Arrays.stream(rounds).max().orElseThrow());
  }

  /** The number of wrong answers; any voids the row. */
  public Row mismatches(long count) {
    mismatches = count;
    return with("mismatches", count);
  }

  /** Adds a measurement, to three significant digits. */
  public Row with(String key, double value) {
    values.put(
        key,
        Double.isFinite(value)
            ? new BigDecimal(BigDecimal.valueOf(value).round(DIGITS).toPlainString())
            : "n/a");
    return this;
  }

  public Row with(String key, long value) {
    values.put(key, value);
    return this;
  }

  public static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
