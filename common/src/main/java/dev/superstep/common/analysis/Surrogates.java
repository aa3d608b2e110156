package dev.superstep.common.analysis;

/** JSON can spell half a surrogate pair, which UTF-8, and so the index, cannot hold. */
public final class Surrogates {
  private static final char REPLACEMENT = '\uFFFD';

  private Surrogates() {}

  /** Replaces each unpaired surrogate by the replacement character. */
  public static void mend(char[] text, int length) {
    for (int i = 0; i < length; i++) {
      if (!Character.isSurrogate(text[i])) {
        continue;
      }
      boolean paired =
          Character.isHighSurrogate(text[i])
              ? i + 1 < length && Character.isLowSurrogate(text[i + 1])
              : i > 0 && Character.isHighSurrogate(text[i - 1]);
      if (!paired) {
        text[i] = REPLACEMENT;
      }
    }
  }

  /** See {@link #mend(char[], int)}. */
  public static String mend(String text) {
    char[] chars = text.toCharArray();
    mend(chars, chars.length);
    return new String(chars);
  }
}
