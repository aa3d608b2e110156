package dev.superstep.common.cluster;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.CatalogOrBuilder;
import dev.superstep.proto.internal.LevelRange;
import java.util.Arrays;

/** The levels at which a server can run, both ends included. A level is a set of features. */
public record Levels(int min, int max) {
  /** The level of the first release, which records none. */
  public static final int FIRST = 1;

  /** What this release supports. */
  public static final Levels SUPPORTED =
      new Levels(
          FIRST, Arrays.stream(Feature.values()).mapToInt(Feature::level).max().orElseThrow());

  public static Levels of(LevelRange range) {
    return new Levels(Math.max(FIRST, range.getMin()), Math.max(FIRST, range.getMax()));
  }

  /** The level whose features the cluster writes and sends. */
  public static int inUse(CatalogOrBuilder catalog) {
    return Math.max(FIRST, catalog.getLevel());
  }

  /** The level that every server must support; above {@link #inUse} while that is being raised. */
  public static int required(CatalogOrBuilder catalog) {
    return Math.max(inUse(catalog), catalog.getRequiredLevel());
  }

  /** These levels without those above {@code level}. */
  public Levels heldAt(int level) {
    if (!contains(level)) {
      throw SuperstepException.invalid(
          "cannot hold a server at level " + level + ": this release supports " + this);
    }
    return new Levels(min, level);
  }

  public boolean contains(int level) {
    return min <= level && level <= max;
  }

  public boolean overlaps(Levels other) {
    return min <= other.max && other.min <= max;
  }

  /** Refuses, with what to do about it, a cluster that {@code server} cannot be part of. */
  public void check(String server, CatalogOrBuilder catalog) {
    check(server, "the cluster", required(catalog));
    check(server, "the cluster", inUse(catalog));
  }

  /** Refuses, with what to do about it, a {@code subject} at a level that is not among these. */
  public void check(String server, String subject, int level) {
    if (contains(level)) {
      return;
    }
    String remedy =
        level < min
            ? "first upgrade to a release that supports both level %d and level %d"
                .formatted(level, min)
            : SUPPORTED.contains(level)
                ? "a level cannot be lowered, so start it without --max-level"
                : "it needs a newer version of Superstep";
    throw new SuperstepException(
        Code.FAILED_PRECONDITION,
        "%s is at level %d, and %s supports only %s; %s"
            .formatted(subject, level, server, this, remedy));
  }

  public LevelRange toMessage() {
    return LevelRange.newBuilder().setMin(min).setMax(max).build();
  }

  @Override
  public String toString() {
    return min == max ? "level " + min : "levels " + min + " to " + max;
  }
}
