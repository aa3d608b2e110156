package dev.superstep.broker.writing;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.MutationMessage;
import org.jspecify.annotations.Nullable;

/**
 * A client's write after validation: either a mutation for the log, or the reason for refusing it.
 *
 * @param id empty if the write had none
 */
record CheckedWrite(
    String id, @Nullable MutationMessage mutation, @Nullable SuperstepException refusal) {}
