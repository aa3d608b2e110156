package dev.superstep.cli.terminal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A line in the making. Whatever is added is only ever shown, never obeyed by the terminal. */
public final class Text {
  private record Span(@Nullable Style style, String text) {
    int width() {
      return text.codePointCount(0, text.length());
    }
  }

  private final List<Span> spans = new ArrayList<>();

  public static Text of(String text) {
    return new Text().add(text);
  }

  public static Text of(Style style, String text) {
    return new Text().add(style, text);
  }

  @CanIgnoreReturnValue
  public Text add(String text) {
    spans.add(new Span(null, visible(text)));
    return this;
  }

  @CanIgnoreReturnValue
  public Text add(Style style, String text) {
    spans.add(new Span(style, visible(text)));
    return this;
  }

  @CanIgnoreReturnValue
  public Text add(Text text) {
    spans.addAll(text.spans);
    return this;
  }

  /** The number of characters shown. */
  public int width() {
    return spans.stream().mapToInt(Span::width).sum();
  }

  /** This line or, if it is wider than {@code width}, its start and an ellipsis. */
  public Text clipped(int width) {
    if (width() <= width) {
      return this;
    }
    Text start = new Text();
    int room = width - 1;
    for (Span span : spans) {
      int taken = Math.min(room, span.width());
      start.spans.add(
          new Span(
              span.style(), span.text().substring(0, span.text().offsetByCodePoints(0, taken))));
      room -= taken;
    }
    return start.add("…");
  }

  String render(boolean colour) {
    return spans.stream()
        .map(span -> colour && span.style() != null ? span.style().paint(span.text()) : span.text())
        .collect(Collectors.joining());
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
