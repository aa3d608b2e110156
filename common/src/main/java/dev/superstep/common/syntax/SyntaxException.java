package dev.superstep.common.syntax;

import dev.superstep.common.error.SuperstepException;

/** A mistake in the text of a query. The lenient syntax catches many, so it has no stack trace. */
final class SyntaxException extends Exception {
  private static final long serialVersionUID = 1L;

  private final int position;
  private final String reason;
  private final boolean aboutSchema;

  SyntaxException(int position, String reason) {
    this(position, reason, false);
  }

  SyntaxException(int position, String reason, boolean aboutSchema) {
    super(reason, null, false, false);
    this.position = position;
    this.reason = reason;
    this.aboutSchema = aboutSchema;
  }

  /** {@code ambiguous} says that another schema might have read the text before it differently. */
  SuperstepException toRefusal(QueryText text, boolean ambiguous) {
    String message = "syntax error at position " + text.column(position) + ": " + reason;
    return aboutSchema || ambiguous
        ? SuperstepException.invalid(message)
        : new MalformedQueryException(message);
  }
}
