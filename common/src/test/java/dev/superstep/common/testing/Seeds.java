package dev.superstep.common.testing;

import java.util.Random;
import java.util.SplittableRandom;

/**
 * Replayable randomness. {@code -Dsuperstep.seed=S} repeats a run, and {@code -Dsuperstep.effort=N}
 * makes it N times as long.
 */
public final class Seeds {
  private static final long SEED = Long.getLong("superstep.seed", new Random().nextLong() >>> 24);
  private static final int EFFORT = Integer.getInteger("superstep.effort", 1);

  /** One round of a randomised test. */
  @FunctionalInterface
  public interface Round {
    void run(Random random) throws Exception;
  }

  private Seeds() {}

  /** The count times the effort. */
  public static int scaled(int count) {
    return count * EFFORT;
  }

  /** Runs one round, and names the seed if it fails. */
  public static void run(Round round) {
    runWith(SEED, round);
  }

  /** Runs rounds, more with a higher effort. A failure names a seed that repeats it first. */
  public static void run(int rounds, Round round) {
    for (int i = 0; i < scaled(rounds); i++) {
      runWith(SEED + i, round);
    }
  }

  /** Runs one round with a given seed, to keep a case that once failed. */
  public static void runWith(long seed, Round round) {
    try {
      // Mixed, because generators with neighbouring seeds begin alike.
      round.run(new Random(new SplittableRandom(seed).nextLong()));
    } catch (Exception | AssertionError e) {
      throw new AssertionError("with -Dsuperstep.seed=" + seed + ": " + e.getMessage(), e);
    }
  }
}
