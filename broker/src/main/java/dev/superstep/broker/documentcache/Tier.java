package dev.superstep.broker.documentcache;

import dev.superstep.common.search.StoredDocument;
import org.jspecify.annotations.Nullable;

/** The documents of one tier, or of one part of the low tier, least recently read first. */
final class Tier {
  /** A place in a ring. An entry is its own, so a read moves it with no look-up or allocation. */
  static class Link {
    Link older = this;
    Link newer = this;
  }

  /** What the tiers know of one document. */
  static final class Entry extends Link {
    final DocumentKey key;
    final int bytes;

    /** Null if it lies in memcached. */
    final @Nullable StoredDocument document;

    Tier tier;

    /** Reads since it last came into the low tier. */
    int reads;

    Entry(DocumentKey key, int bytes, @Nullable StoredDocument document, Tier tier) {
      this.document = document;
      this.key = key;
      this.bytes = bytes;
      this.tier = tier;
    }
  }

  /** Closes the ring: it follows the newest entry and precedes the oldest. */
  private final Link ends = new Link();

  private long bytes;

  long bytes() {
    return bytes;
  }

  /** The tier must not be empty. */
  Entry oldest() {
    return (Entry) ends.newer;
  }

  /** Makes the entry this tier's most recent, taking it from any other. */
  void add(Entry entry) {
    entry.tier.remove(entry);
    entry.tier = this;
    entry.older = ends.older;
    entry.newer = ends;
    ends.older.newer = entry;
    ends.older = entry;
    bytes += entry.bytes;
  }

  /** Takes out an entry of this tier, unless it is in no ring. */
  void remove(Entry entry) {
    if (!entry.equals(entry.newer)) {
      entry.older.newer = entry.newer;
      entry.newer.older = entry.older;
      entry.older = entry;
      entry.newer = entry;
      bytes -= entry.bytes;
    }
  }
}
