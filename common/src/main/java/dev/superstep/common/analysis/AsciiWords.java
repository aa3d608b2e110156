package dev.superstep.common.analysis;

import org.apache.lucene.analysis.standard.StandardAnalyzer;

/**
 * The default analyzer's result for plain ASCII, found in one pass. Analysis bounds the speed of a
 * bulk load, and few of Unicode's word break rules apply to ASCII. A seeded test holds the two
 * equal.
 */
final class AsciiWords {
  private AsciiWords() {}

  /**
   * How much of the text {@link #scan} can take: all of it, or up to the white space before the
   * first word that is not ASCII or so long that the tokenizer would cut it.
   */
  static int plainPrefix(char[] text, int length) {
    int lastSpace = 0;
    for (int i = 0; i < length; i++) {
      char c = text[i];
      lastSpace = c <= ' ' ? i : lastSpace;
      if (c >= 0x80 || i - lastSpace >= StandardAnalyzer.DEFAULT_MAX_TOKEN_LENGTH - 1) {
        return lastSpace;
      }
    }
    return length;
  }

  /** Lowers the case of the words in place, hands them over and returns their number. */
  static int scan(char[] text, int length, TermSink sink) {
    int words = 0;
    for (int i = 0; i < length; i++) {
      int start = i;
      for (; i < length; i++) {
        char c = text[i];
        if (isLetter(c)) {
          text[i] = (char) (c | 0x20);
        } else if (!isDigit(c)
            && (i == start || i + 1 == length || !joins(text[i - 1], c, text[i + 1]))) {
          break;
        }
      }
      if (i > start) {
        sink.accept(text, start, i - start, words++);
      }
    }
    return words;
  }

  private static boolean joins(char before, char c, char after) {
    return switch (c) {
      case '\'' -> isDigit(before) ? isDigit(after) : isLetter(after);
      case '.', ',', ';' -> isDigit(before) && isDigit(after);
      default -> false;
    };
  }

  private static boolean isLetter(char c) {
    return (char) ((c | 0x20) - 'a') < 26;
  }

  private static boolean isDigit(char c) {
    return (char) (c - '0') < 10;
  }
}
