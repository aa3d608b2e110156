package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import org.jspecify.annotations.Nullable;

/**
 * What became of one mutation.
 *
 * @param version the document's version after a put or a patch, otherwise 0
 * @param found whether the document existed before
 * @param count how many documents a delete by query removed
 * @param code why the mutation was rejected, or null if it was applied
 * @param message the cause of a rejection, otherwise empty
 */
public record WriteOutcome(
    long version, boolean found, long count, @Nullable Code code, String message) {

  public static WriteOutcome written(long version, boolean found) {
    return new WriteOutcome(version, found, 0, null, "");
  }

  /** The outcome of a delete or a click. */
  public static WriteOutcome applied(boolean found) {
    return new WriteOutcome(0, found, 0, null, "");
  }

  public static WriteOutcome deletedMatching(long count) {
    return new WriteOutcome(0, count > 0, count, null, "");
  }

  public static WriteOutcome rejected(Code code, String message) {
    return new WriteOutcome(0, false, 0, code, message);
  }

  public boolean isApplied() {
    return code == null;
  }
}
