package dev.superstep.common.query;

/**
 * Counts the insertions, deletions, substitutions and swaps of neighbours, by code point, that turn
 * one word into another. This is the distance of Lucene's Levenshtein automata with transpositions.
 */
public final class EditDistance {
  private EditDistance() {}

  /** Returns the distance, or some number above {@code limit} if it is more than that. */
  public static int between(String left, String right, int limit) {
    return from(left, 0, right, 0, limit);
  }

  /** Tries each edit at the first difference, which for a limit of 2 beats filling a table. */
  private static int from(String left, int i, String right, int j, int limit) {
    while (i < left.length() && j < right.length() && left.codePointAt(i) == right.codePointAt(j)) {
      i = next(left, i);
      j = next(right, j);
    }
    if (i == left.length() || j == right.length()) {
      return left.codePointCount(i, left.length()) + right.codePointCount(j, right.length());
    }
    if (limit == 0) {
      return 1;
    }
    int nextI = next(left, i);
    int nextJ = next(right, j);
    int best = from(left, nextI, right, nextJ, limit - 1);
    best = Math.min(best, from(left, nextI, right, j, limit - 1));
    best = Math.min(best, from(left, i, right, nextJ, limit - 1));
    if (nextI < left.length()
        && nextJ < right.length()
        && left.codePointAt(i) == right.codePointAt(nextJ)
        && left.codePointAt(nextI) == right.codePointAt(j)) {
      best = Math.min(best, from(left, next(left, nextI), right, next(right, nextJ), limit - 1));
    }
    return best + 1;
  }

  private static int next(String text, int index) {
    return index + Character.charCount(text.codePointAt(index));
  }
}
