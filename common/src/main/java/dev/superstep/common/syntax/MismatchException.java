package dev.superstep.common.syntax;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;

/** A clause that does not suit its field. Unlike a limit, the lenient syntax reads it as text. */
final class MismatchException extends SuperstepException {
  private static final long serialVersionUID = 1L;

  MismatchException(String message) {
    super(Code.INVALID_ARGUMENT, message);
  }
}
