package dev.superstep.common.error;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A failure whose message is fit to show to the caller. */
public class SuperstepException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int QUOTED_LENGTH = 80;

  private final Code code;

  public SuperstepException(Code code, String message) {
    this(code, message, null);
  }

  public SuperstepException(Code code, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  /** A refusal of the caller's input. */
  public static SuperstepException invalid(String message) {
    return new SuperstepException(Code.INVALID_ARGUMENT, message);
  }

  /** Quotes a caller's text for a message: shortened, and with control characters spelled out. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int c : text.codePoints().limit(QUOTED_LENGTH).toArray()) {
      if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
        quoted.append("\\u%04x".formatted(c));
      } else {
        quoted.appendCodePoint(c);
      }
    }
    boolean shortened = text.codePointCount(0, text.length()) > QUOTED_LENGTH;
    return quoted.append(shortened ? "...\"" : "\"").toString();
  }

  public Code code() {
    return code;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
