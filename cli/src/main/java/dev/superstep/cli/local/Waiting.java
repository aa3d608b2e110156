package dev.superstep.cli.local;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Polls for what other processes give no notice of. */
final class Waiting {
  private static final Duration PERIOD = Duration.ofMillis(50);

  private Waiting() {}

  /** Whether the condition came true within the limit. */
  @CanIgnoreReturnValue
  static boolean until(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > limit.toNanos()) {
        return false;
      }
      try {
        Thread.sleep(PERIOD);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new SuperstepException(Code.CANCELLED, "interrupted", e);
      }
    }
    return true;
  }
}
