package dev.superstep.benchmarks.cache;

import java.util.Locale;

/** Draws two series of hit rates over time as SVG. */
final class HitRatePlot {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 360;
  private static final int LEFT = 56;
  private static final int RIGHT = WIDTH - 24;
  private static final int TOP = 48;
  private static final int BOTTOM = HEIGHT - 48;
  private static final String TITLE = "Result cache hits across routing interval changes";

  private final int windowSeconds;
  private final int seconds;
  private final StringBuilder svg = new StringBuilder();

  HitRatePlot(int windowSeconds, int seconds) {
    this.windowSeconds = windowSeconds;
    this.seconds = seconds;
  }

  String draw(double[] together, double[] staggered, int groups) {
    svg.append("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 ")
        .append(WIDTH + " " + HEIGHT)
        .append("' font-family='sans-serif' font-size='13' fill='#333'>\n")
        .append("<title>" + TITLE + "</title>\n")
        .append("<rect width='100%' height='100%' fill='white'/>\n");
    text(LEFT, 26, "font-size='15' font-weight='bold'", TITLE);
    for (int percent = 0; percent <= 100; percent += 20) {
      line(point(LEFT, y(percent)) + point(RIGHT, y(percent)), "#ddd", 1);
      text(LEFT - 8, y(percent) + 4, "text-anchor='end'", percent + "%");
    }
    for (int second = 0; second <= seconds; second += 300) {
      text(x(second), BOTTOM + 18, "text-anchor='middle'", Integer.toString(second / 60));
    }
    text((LEFT + RIGHT) / 2.0, BOTTOM + 38, "text-anchor='middle'", "minutes");
    series(together, "#d55e00", y(15), "all queries move at once");
    series(staggered, "#0072b2", y(7), groups + " staggered groups (default)");
    return svg.append("</svg>\n").toString();
  }

  private void series(double[] percents, String colour, double legend, String label) {
    StringBuilder points = new StringBuilder();
    for (int window = 0; window < percents.length; window++) {
      points.append(point(x((window + 0.5) * windowSeconds), y(percents[window])));
    }
    line(points.toString(), colour, 2);
    line(point(RIGHT - 250, legend) + point(RIGHT - 220, legend), colour, 2);
    text(RIGHT - 212, legend + 4, "text-anchor='start'", label);
  }

  private void line(String points, String colour, int width) {
    svg.append(
        "<polyline fill='none' stroke='%s' stroke-width='%s' points='%s'/>\n"
            .formatted(colour, width, points.strip()));
  }

  private void text(double x, double y, String attributes, String text) {
    svg.append(
        String.format(
            Locale.ROOT, "<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y, attributes, text));
  }

  private static String point(double x, double y) {
    return String.format(Locale.ROOT, "%.1f,%.1f ", x, y);
  }

  private double x(double second) {
    return LEFT + (RIGHT - LEFT) * second / seconds;
  }

  private static double y(double percent) {
    return BOTTOM - (BOTTOM - TOP) * percent / 100;
  }
}
