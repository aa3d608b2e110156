package dev.superstep.benchmarks.frame;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** One result: a case and its figures, in the order they were added. */
public final class Row {
  static final String SAME_AS = "sameAs";

  private static final ObjectMapper JSON = new ObjectMapper();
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
    return ratio(median(rounds)).spread(rounds);
  }

  /** The lowest and the highest of the ratios that stand behind this row's. */
  public Row spread(double[] rounds) {
    return with("ratioLow", Arrays.stream(rounds).min().orElseThrow())
        .with("ratioHigh", Arrays.stream(rounds).max().orElseThrow());
  }

  /** The number of wrong answers; any voids the row. */
  public Row mismatches(long count) {
    mismatches = count;
    values.put("mismatches", count);
    return count == 0 ? this : with("void", true);
  }

  /** A warm-up that all sides had together, or Superstep's own. */
  public Row warmUp(WarmUp warmUp) {
    return with("warmUpSeconds", warmUp.seconds()).with("warmUpCapped", warmUp.capped());
  }

  /** The same measurement under a second name. Charts leave it out. */
  public Row alsoNamed(String name) {
    Row copy = new Row(name);
    values.forEach(copy.values::putIfAbsent);
    copy.mismatches = mismatches;
    return copy.with(SAME_AS, String.valueOf(values.get("case")));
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

  public Row with(String key, boolean value) {
    values.put(key, value);
    return this;
  }

  public Row with(String key, String value) {
    values.put(key, value);
    return this;
  }

  /** The row as one line of JSON. */
  public String toJson() {
    return JSON.createObjectNode().pojoNode(values).toString();
  }

  public static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
