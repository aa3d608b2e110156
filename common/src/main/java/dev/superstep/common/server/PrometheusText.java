package dev.superstep.common.server;

import com.codahale.metrics.Counting;
import com.codahale.metrics.Gauge;
import com.codahale.metrics.Histogram;
import com.codahale.metrics.Metric;
import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.Snapshot;
import com.codahale.metrics.Timer;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * A registry in Prometheus's text format.
 *
 * <p>{@code a.b} becomes {@code superstep_a_b}. Counters and meters end in {@code _total}, and a
 * gauge so named is taken for a counter too. Histograms are summaries, and timers are summaries in
 * {@code _seconds}. The HELP lines are in {@code metric-help.properties}.
 */
public final class PrometheusText {
  /** The HTTP content type of the format. */
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final String PREFIX = "superstep_";
  private static final Properties HELP = readHelp();
  private static final MetricRegistry JVM = JvmMetrics.create();
  private static final Pattern NOT_IN_A_NAME = Pattern.compile("[^a-zA-Z0-9_]");
  private static final double[] QUANTILES = {0.5, 0.95, 0.99};
  private static final double NANOS_PER_SECOND = 1e9;

  /** The lines of each family, which the format wants together under one TYPE line. */
  private final Map<String, StringBuilder> families = new TreeMap<>();

  private PrometheusText() {}

  /** The registry's metrics and the JVM's. */
  public static String render(MetricRegistry metrics) {
    var text = new PrometheusText();
    new TreeMap<>(metrics.getMetrics()).forEach(text::add);
    new TreeMap<>(JVM.getMetrics()).forEach(text::add);
    return String.join("", text.families.values());
  }

  private void add(String key, Metric metric) {
    int brace = key.indexOf('{');
    String plain = brace < 0 ? key : key.substring(0, brace);
    String name = PREFIX + NOT_IN_A_NAME.matcher(plain).replaceAll("_");
    String labels = brace < 0 ? "" : key.substring(brace + 1, key.length() - 1);
    switch (metric) {
      case Timer timer ->
          addSummary(
              withSuffix(name, "_seconds"),
              labels,
              timer.getSnapshot(),
              timer.getCount(),
              NANOS_PER_SECOND);
      case Histogram sizes -> addSummary(name, labels, sizes.getSnapshot(), sizes.getCount(), 1);
      case Counting counter -> addValue(withSuffix(name, "_total"), labels, counter.getCount());
      case Gauge<?> gauge -> {
        Object value = gauge.getValue();
        if (value instanceof Number number) {
          addValue(name, labels, number);
        } else if (value instanceof Boolean flag) {
          addValue(name, labels, flag ? 1 : 0);
        }
      }
      default -> throw new IllegalArgumentException(key + " is of no known kind of metric");
    }
  }

  private void addValue(String name, String labels, Number value) {
    line(family(name, name.endsWith("_total") ? "counter" : "gauge"), name, labels, value);
  }

  private void addSummary(String name, String labels, Snapshot values, long count, double unit) {
    StringBuilder lines = family(name, "summary");
    for (double quantile : QUANTILES) {
      String all = (labels.isEmpty() ? "" : labels + ",") + "quantile=\"" + quantile + "\"";
      line(lines, name, all, values.size() == 0 ? Double.NaN : values.getValue(quantile) / unit);
    }
    if (values instanceof RecentDurations.View view) {
      line(lines, name + "_sum", labels, (double) view.totalNanos() / unit);
    }
    line(lines, name + "_count", labels, count);
  }

  private StringBuilder family(String name, String type) {
    return families.computeIfAbsent(name, _ -> heading(name, type));
  }

  private static StringBuilder heading(String name, String type) {
    String help = HELP.getProperty(name.substring(PREFIX.length()));
    return new StringBuilder(help == null ? "" : "# HELP " + name + " " + help + "\n")
        .append("# TYPE " + name + " " + type + "\n");
  }

  private static Properties readHelp() {
    try (InputStream in =
        Resources.getResource(PrometheusText.class, "metric-help.properties").openStream()) {
      var help = new Properties();
      help.load(in);
      return help;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void line(StringBuilder lines, String name, String labels, Number value) {
    lines.append(name).append(labels.isEmpty() ? "" : "{" + labels + "}");
    lines.append(' ').append(value).append('\n');
  }

  private static String withSuffix(String name, String suffix) {
    return name.endsWith(suffix) ? name : name + suffix;
  }
}
