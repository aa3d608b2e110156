package dev.superstep.common.syntax;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;

/** A mistake in a query that stands however many fields the schema has gained. */
public final class MalformedQueryException extends SuperstepException {
  private static final long serialVersionUID = 1L;

  public MalformedQueryException(String message) {
    super(Code.INVALID_ARGUMENT, message);
  }
}
