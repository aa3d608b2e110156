package dev.superstep.benchmarks.cluster;

/** A document as both sides get it: one line of JSON that includes its id. */
@SuppressWarnings("ArrayRecordComponent")
record Passage(String id, byte[] json) {
  /**
   * Blanks what the two default analyzers treat differently: characters outside ASCII, and the
   * joiners at which only Superstep splits words. Both sides then index the same terms.
   */
  static String commonText(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      boolean joiningStop =
          c == '.'
              && i > 0
              && i + 1 < chars.length
              && !Character.isDigit(chars[i - 1])
              && chars[i + 1] != ' ';
      if (c > '~' || c == '_' || c == ':' || joiningStop) {
        chars[i] = ' ';
      }
    }
    return new String(chars);
  }
}
