package dev.superstep.cli.terminal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.HexFormat;

/** A line in the making. Whatever is added is only ever shown, never obeyed by the terminal. */
public final class Text {
  private final StringBuilder plain = new StringBuilder();
  private final StringBuilder painted = new StringBuilder();

  public static Text of(String text) {
    return new Text().add(text);
  }

  public static Text of(Style style, String text) {
    return new Text().add(style, text);
  }

  @CanIgnoreReturnValue
  public Text add(String text) {
    String safe = visible(text);
    plain.append(safe);
    painted.append(safe);
    return this;
  }

  @CanIgnoreReturnValue
  public Text add(Style style, String text) {
    String safe = visible(text);
    plain.append(safe);
    painted.append(style.paint(safe));
    return this;
  }

  @CanIgnoreReturnValue
  public Text add(Text text) {
    plain.append(text.plain);
    painted.append(text.painted);
    return this;
  }

  /** The number of characters shown. */
  public int width() {
    return plain.codePointCount(0, plain.length());
  }

  String render(boolean colour) {
    return (colour ? painted : plain).toString();
  }

  /** Spells out control characters the way JSON does, so that JSON on one line stays valid. */
  static String visible(String text) {
    int first = 0;
    while (first < text.length() && !isControl(text.charAt(first))) {
      first++;
    }
    if (first == text.length()) {
      return text;
    }
    StringBuilder safe = new StringBuilder().append(text, 0, first);
    for (int i = first; i < text.length(); i++) {
      char c = text.charAt(i);
      safe.append(isControl(c) ? "\\u" + HexFormat.of().toHexDigits(c) : String.valueOf(c));
    }
    return safe.toString();
  }

  /** Includes the marks that reverse the direction of the text after them. */
  private static boolean isControl(char c) {
    return Character.isISOControl(c)
        || (c >= 0x202A && c <= 0x202E)
        || (c >= 0x2066 && c <= 0x2069);
  }
}
