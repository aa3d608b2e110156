package dev.superstep.common.schema;

import dev.superstep.common.error.SuperstepException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.apache.lucene.util.NumericUtils;
import org.jspecify.annotations.Nullable;

/** Converts between the values of numeric fields and the longs that sort as they do. */
public final class SortableValues {
  /** The exponent is bounded so that rounding a number takes no noticeable time. */
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(?:\\d{1,400}(?:\\.\\d{0,400})?|\\.\\d{1,400})(?:[eE][+-]?\\d{1,3})?");

  private SortableValues() {}

  public static long ofDouble(double value) {
    // Adding zero turns -0.0 into 0.0.
    return NumericUtils.doubleToSortableLong(value + 0.0);
  }

  /** Returns what a text stands for in a field of this type, or null if it is no such value. */
  public static @Nullable Span parse(FieldType type, String text) {
    return switch (type) {
      case LONG -> parseLong(text);
      case DOUBLE -> parseDouble(text);
      case DATE -> Dates.parse(text);
      case BOOLEAN ->
          text.equalsIgnoreCase("true")
              ? Span.of(1)
              : text.equalsIgnoreCase("false") ? Span.of(0) : null;
      case TEXT, KEYWORD -> null;
    };
  }

  public static String format(FieldType type, long value) {
    return switch (type) {
      case DOUBLE -> formatDouble(NumericUtils.sortableLongToDouble(value));
      case DATE -> Dates.format(value);
      case BOOLEAN -> Boolean.toString(value != 0);
      case LONG, TEXT, KEYWORD -> Long.toString(value);
    };
  }

  /** The refusal of a value, given in its printed form, that does not suit a field. */
  public static SuperstepException mismatch(Field field, String found) {
    String expected =
        switch (field.type()) {
          case TEXT, KEYWORD -> "a string";
          case LONG -> "a whole number of at most 64 bits";
          case DOUBLE -> "a finite number";
          case DATE -> "a date such as 2024-03-05 or 2024-03-05T10:00:00Z";
          case BOOLEAN -> "true or false";
        };
    return SuperstepException.invalid(
        "field %s is of type %s and takes %s, not %s"
            .formatted(
                SuperstepException.quote(field.name()), field.type().label(), expected, found));
  }

  private static @Nullable Span parseLong(String text) {
    if (!DECIMAL.matcher(text).matches()) {
      return null;
    }
    BigDecimal number = new BigDecimal(text);
    BigInteger above = number.setScale(0, RoundingMode.CEILING).toBigInteger();
    BigInteger below = number.setScale(0, RoundingMode.FLOOR).toBigInteger();
    return above.bitLength() < Long.SIZE && below.bitLength() < Long.SIZE
        ? new Span(above.longValue(), below.longValue())
        : null;
  }

  private static @Nullable Span parseDouble(String text) {
    double value = DECIMAL.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    return Double.isFinite(value) ? Span.of(ofDouble(value)) : null;
  }

  private static String formatDouble(double value) {
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }
}
