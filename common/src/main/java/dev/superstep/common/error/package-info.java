/**
 * The one exception that reaches a caller. Its {@link dev.superstep.common.error.Code} says whose
 * fault it was and whether a retry can help; its message names the cause.
 */
@NullMarked
package dev.superstep.common.error;

import org.jspecify.annotations.NullMarked;
