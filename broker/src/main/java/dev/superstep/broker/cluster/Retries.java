package dev.superstep.broker.cluster;

import com.google.common.base.Enums;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.Failure;

/** Tells the failures of one node from those of the request. */
public final class Retries {
  private Retries() {}

  /** Whether another node, or the same one later, may do what was refused with this code. */
  public static boolean mayHelp(Code code) {
    return switch (code) {
      case UNAVAILABLE,
          DEADLINE_EXCEEDED,
          RESOURCE_EXHAUSTED,
          CANCELLED,
          DATA_LOSS,
          INTERNAL,
          UNKNOWN ->
          true;
      default -> false;
    };
  }

  /** A node's refusal as an exception. */
  public static SuperstepException toException(Failure failure) {
    Code code = Enums.getIfPresent(Code.class, failure.getCode()).or(Code.UNKNOWN);
    return new SuperstepException(code, failure.getMessage());
  }
}
