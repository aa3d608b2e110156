package dev.superstep.benchmarks.frame;

import static java.util.Objects.requireNonNull;

import com.google.common.xml.XmlEscapers;
import com.google.errorprone.annotations.FormatMethod;
import java.util.List;
import java.util.Locale;

/** Draws the rows that have a ratio as bars, with their spread, in SVG. */
final class RatioChart {
  private static final int LABEL_WIDTH = 290;
  private static final int BAR_WIDTH = 400;
  private static final int WIDTH = LABEL_WIDTH + BAR_WIDTH + 70;
  private static final int TOP = 44;
  private static final int LINE = 26;

  private RatioChart() {}

  static String draw(String title, List<Row> all) {
    List<Row> rows =
        all.stream()
            .filter(row -> row.values.get("ratio") instanceof Number)
            .filter(row -> !row.values.containsKey(Row.SAME_AS))
            .toList();
    double scale =
        BAR_WIDTH / rows.stream().mapToDouble(row -> figure(row, "ratioHigh")).reduce(1, Math::max);
    int bottom = TOP + LINE * rows.size();
    StringBuilder svg =
        new StringBuilder(
            format(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d'"
                    + " font-family='sans-serif' font-size='13'>%n",
                WIDTH, bottom + LINE));
    svg.append(
        format(
            "<rect width='100%%' height='100%%' fill='white'/>%n<text x='12' y='24'"
                + " font-weight='bold'>%s</text>%n",
            escape(title)));
    for (int i = 0; i < rows.size(); i++) {
      svg.append(bar(rows.get(i), TOP + LINE * i, scale));
    }
    svg.append(
        format(
            "<path d='M%.1f %dV%d' stroke='#444' stroke-dasharray='3'/>%n",
            LABEL_WIDTH + scale, TOP - 6, bottom));
    svg.append(
        format(
            "<text x='%.1f' y='%d' text-anchor='middle' fill='#444'>1× (level)</text>%n",
            LABEL_WIDTH + scale, bottom + 16));
    return svg.append("</svg>\n").toString();
  }

  private static String bar(Row row, int top, double scale) {
    double ratio = figure(row, "ratio");
    double high = LABEL_WIDTH + scale * figure(row, "ratioHigh");
    return format(
            "<text x='%d' y='%d' text-anchor='end'>%s</text>",
            LABEL_WIDTH - 8, top + 14, escape(String.valueOf(row.values.get("case"))))
        + format(
            "<rect x='%d' y='%d' width='%.1f' height='18' fill='%s'/>",
            LABEL_WIDTH, top, scale * ratio, ratio >= 1 ? "#6aa6dd" : "#e0a060")
        + format(
            "<path d='M%.1f %dH%.1f' stroke='#222'/>",
            LABEL_WIDTH + scale * figure(row, "ratioLow"), top + 9, high)
        + format(
            "<text x='%.1f' y='%d'>%s</text>%n",
            high + 6, top + 14, row.mismatches > 0 ? "void" : format("%.2f×", ratio));
  }

  /** A row with no spread has its ratio for both ends. */
  private static double figure(Row row, String key) {
    return ((Number) requireNonNull(row.values.getOrDefault(key, row.values.get("ratio"))))
        .doubleValue();
  }

  private static String escape(String text) {
    return XmlEscapers.xmlContentEscaper().escape(text);
  }

  @FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
