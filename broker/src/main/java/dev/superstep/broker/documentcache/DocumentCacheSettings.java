package dev.superstep.broker.documentcache;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.SuperstepException;
import java.util.List;

/**
 * Where a broker caches documents, and how many.
 *
 * @param bytes the space of all three tiers; 0 turns the cache off
 * @param memcached the servers that hold the documents; empty to hold them on the heap
 */
public record DocumentCacheSettings(long bytes, List<Address> memcached) {
  private static final long MAX_DEFAULT_BYTES = 256L << 20;
  private static final int HEAP_DIVISOR = 4;

  public DocumentCacheSettings {
    if (bytes < 0) {
      throw SuperstepException.invalid("the document cache's size cannot be negative");
    }
    memcached = List.copyOf(memcached);
  }

  /** Embedded, in a quarter of the heap but no more than 256 MB. */
  public static DocumentCacheSettings defaults() {
    return embedded(Math.min(MAX_DEFAULT_BYTES, Runtime.getRuntime().maxMemory() / HEAP_DIVISOR));
  }

  /** On the heap. */
  public static DocumentCacheSettings embedded(long bytes) {
    return new DocumentCacheSettings(bytes, List.of());
  }
}
