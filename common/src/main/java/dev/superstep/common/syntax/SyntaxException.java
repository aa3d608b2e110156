package dev.superstep.common.syntax;

import dev.superstep.common.error.SuperstepException;

/** A mistake in the text of a query. The lenient syntax catches many, so it has no stack trace. */
final class SyntaxException extends Exception {
  private static final long serialVersionUID = 1L;

  private final int position;
  private final String reason;

  SyntaxException(int position, String reason) {
    super(reason, null, false, false);
    this.position = position;
    this.reason = reason;
  }

  SuperstepException toRefusal(QueryText text) {
    return SuperstepException.invalid(
        "syntax error at position " + text.column(position) + ": " + reason);
  }
}
