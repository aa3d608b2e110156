package dev.superstep.node.resultcache;

import dev.superstep.common.error.SuperstepException;

/**
 * The result cache's options.
 *
 * @param bytes the bound on the entries' estimated heap use; 0 turns the cache off
 * @param depth how many hits are kept for a query that has had to be solved more than once
 * @param admitAfter at which sighting a query is first cached
 */
public record ResultCacheSettings(long bytes, int depth, int admitAfter) {
  private static final long LARGEST_DEFAULT = 256L << 20;

  public ResultCacheSettings {
    if (bytes < 0) {
      throw SuperstepException.invalid("the result cache's size must not be negative");
    }
    if (depth < 1 || depth > 10_000) {
      throw SuperstepException.invalid("the result cache's depth must be from 1 to 10000");
    }
    if (admitAfter < 1 || admitAfter > Sightings.MOST) {
      throw SuperstepException.invalid(
          "the result cache's admission threshold must be from 1 to " + Sightings.MOST);
    }
  }

  /** An eighth of the heap, but no more than 256 MB. */
  public static ResultCacheSettings defaults() {
    return new ResultCacheSettings(
        Math.min(LARGEST_DEFAULT, Runtime.getRuntime().maxMemory() / 8), 100, 1);
  }

  public ResultCacheSettings withBytes(long bytes) {
    return new ResultCacheSettings(bytes, depth, admitAfter);
  }

  public ResultCacheSettings withAdmitAfter(int admitAfter) {
    return new ResultCacheSettings(bytes, depth, admitAfter);
  }
}
