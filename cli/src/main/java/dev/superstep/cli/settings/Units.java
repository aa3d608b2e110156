package dev.superstep.cli.settings;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Reads the amounts that options take. */
public final class Units {
  private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?(ms|s|m|h|d|)");
  private static final Pattern SIZE = Pattern.compile("(\\d{1,6}) ?([kmgt])i?b?|(\\d{1,18})b?");

  /** For an option in bytes, written like {@code 256m}. */
  public static final class Size implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
      if (!size.matches()) {
        throw new CommandLine.TypeConversionException(
            "'" + text + "' is not a size such as 512k, 256m or 2g");
      }
      return size.group(3) != null
          ? Long.parseLong(size.group(3))
          : Long.parseLong(size.group(1)) << (10 * ("kmgt".indexOf(size.group(2)) + 1));
    }
  }

  private Units() {}

  /** A time written like {@code 250ms} or {@code 5m}; a bare number counts seconds. */
  public static Duration time(String text) {
    Matcher time = TIME.matcher(text.toLowerCase(Locale.ROOT));
    if (!time.matches()) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' is not a time such as 250ms, 30s or 5m");
    }
    Duration unit =
        switch (time.group(2)) {
          case "ms" -> Duration.ofMillis(1);
          case "m" -> Duration.ofMinutes(1);
          case "h" -> Duration.ofHours(1);
          case "d" -> Duration.ofDays(1);
          default -> Duration.ofSeconds(1);
        };
    return unit.dividedBy(1000)
        .multipliedBy(new BigDecimal(time.group(1)).movePointRight(3).longValue());
  }
}
