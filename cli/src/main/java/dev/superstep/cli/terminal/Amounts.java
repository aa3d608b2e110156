package dev.superstep.cli.terminal;

import java.util.List;
import java.util.Locale;

/** Counts, sizes and times for people to read, the same in every locale. */
public final class Amounts {
  private Amounts() {}

  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Such as "1 shard" and "1,200 documents". */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  public static String size(long bytes) {
    double amount = bytes;
    for (String unit : List.of("B", "kB", "MB", "GB")) {
      if (amount < 1000) {
        return String.format(
            Locale.ROOT, amount < 10 && bytes > 999 ? "%.1f %s" : "%.0f %s", amount, unit);
      }
      amount /= 1000;
    }
    return String.format(Locale.ROOT, "%.1f TB", amount);
  }

  /** The time since a reading of {@link System#nanoTime}. */
  public static String since(long startNanos) {
    double millis = (System.nanoTime() - startNanos) / 1e6;
    return millis < 1000
        ? String.format(Locale.ROOT, "%.0f ms", millis)
        : String.format(Locale.ROOT, "%.1f s", millis / 1000);
  }
}
