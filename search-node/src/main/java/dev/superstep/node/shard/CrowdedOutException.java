package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;

/** A read was refused for the memory that others hold, and is worth trying again in a moment. */
public final class CrowdedOutException extends SuperstepException {
  private static final long serialVersionUID = 1L;

  CrowdedOutException(String message) {
    super(Code.RESOURCE_EXHAUSTED, message);
  }
}
