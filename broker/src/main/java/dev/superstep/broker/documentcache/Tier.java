package dev.superstep.broker.documentcache;

import java.util.LinkedHashSet;
import java.util.SequencedSet;

/** One tier's documents, least recently read first. */
final class Tier {
  /** What the tiers know of one document. The store has its bytes. */
  static final class Entry {
    final DocumentKey key;
    final int bytes;
    Tier tier;

    /** Reads since it last came into the low tier. */
    int reads;

    Entry(DocumentKey key, int bytes, Tier tier) {
      this.key = key;
      this.bytes = bytes;
      this.tier = tier;
    }
  }

  private final SequencedSet<Entry> entries = new LinkedHashSet<>();
  private long bytes;

  long bytes() {
    return bytes;
  }

  Entry oldest() {
    return entries.getFirst();
  }

  /** Makes the entry this tier's most recent, taking it from any other. */
  void add(Entry entry) {
    if (!equals(entry.tier)) {
      entry.tier.remove(entry);
      entry.tier = this;
    }
    int before = entries.size();
    entries.addLast(entry);
    if (entries.size() > before) {
      bytes += entry.bytes;
    }
  }

  void remove(Entry entry) {
    if (entries.remove(entry)) {
      bytes -= entry.bytes;
    }
  }
}
