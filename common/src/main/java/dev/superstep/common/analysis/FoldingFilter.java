package dev.superstep.common.analysis;

import java.io.IOException;
import java.text.Normalizer;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;

/**
 * Folds case, accents and compatibility forms, so that composed, decomposed and plain spellings of
 * a word meet. Marks that make a different letter, as in Devanagari or kana, are kept.
 */
final class FoldingFilter extends TokenFilter {
  /** The most characters that Lucene's ASCII folding makes of one. */
  private static final int MAX_EXPANSION = 4;

  private final CharTermAttribute term = addAttribute(CharTermAttribute.class);

  FoldingFilter(TokenStream input) {
    super(input);
  }

  @Override
  public boolean incrementToken() throws IOException {
    if (!input.incrementToken()) {
      return false;
    }
    char[] text = term.buffer();
    for (int i = 0, length = term.length(); i < length; i++) {
      char c = text[i];
      if (c >= 0x80) {
        foldUnicode();
        break;
      }
      if (c >= 'A' && c <= 'Z') {
        text[i] = (char) (c + ('a' - 'A'));
      }
    }
    return true;
  }

  private void foldUnicode() {
    StringBuilder bare = new StringBuilder();
    Normalizer.normalize(term, Normalizer.Form.NFKD)
        .codePoints()
        .filter(c -> !isIgnorable(c))
        // Through upper case, so that final and medial sigma meet.
        .forEach(c -> bare.appendCodePoint(Character.toLowerCase(Character.toUpperCase(c))));
    if (bare.isEmpty()) {
      return;
    }
    char[] composed = Normalizer.normalize(bare, Normalizer.Form.NFC).toCharArray();
    char[] folded = term.resizeBuffer(MAX_EXPANSION * composed.length);
    term.setLength(ASCIIFoldingFilter.foldToASCII(composed, 0, folded, 0, composed.length));
  }

  private static boolean isIgnorable(int c) {
    boolean accent = c >= 0x0300 && c <= 0x036F;
    boolean hebrewPoint =
        c >= 0x0591 && c <= 0x05C7 && Character.getType(c) == Character.NON_SPACING_MARK;
    boolean arabicVowel = c >= 0x064B && c <= 0x0652;
    boolean variationSelector = c >= 0xFE00 && c <= 0xFE0F;
    return accent
        || hebrewPoint
        || arabicVowel
        || variationSelector
        || Character.getType(c) == Character.FORMAT;
  }
}
