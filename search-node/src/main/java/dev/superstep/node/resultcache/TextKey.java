package dev.superstep.node.resultcache;

/**
 * Maps a term to its first eight UTF-8 bytes as a sortable long. That keeps the order of terms,
 * apart from new ties, so prefixes and term ranges become intervals for a Q-Tree.
 */
final class TextKey {
  private TextKey() {}

  static long of(String text) {
    return padded(text, 0);
  }

  /** The highest key of a term that starts with the prefix. */
  static long lastWithPrefix(String prefix) {
    return padded(prefix, 0xFF);
  }

  private static long padded(String text, int padding) {
    long key = 0;
    int bytes = 0;
    for (int at = 0; at < text.length() && bytes < Long.BYTES; ) {
      int point = text.codePointAt(at);
      at += Character.charCount(point);
      int trailing = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      int marker = trailing == 0 ? 0 : (0xFF << (7 - trailing)) & 0xFF;
      key = (key << 8) | marker | (point >>> (6 * trailing));
      for (bytes++; trailing > 0 && bytes < Long.BYTES; bytes++) {
        key = (key << 8) | 0x80 | ((point >>> (6 * --trailing)) & 0x3F);
      }
    }
    for (; bytes < Long.BYTES; bytes++) {
      key = (key << 8) | padding;
    }
    return key ^ Long.MIN_VALUE;
  }
}
