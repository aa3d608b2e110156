package dev.superstep.common.analysis;

import java.io.IOException;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/**
 * Splits what Unicode's rules keep as one word but people search by its parts: {@code
 * key_words.pdf} becomes three words. A full stop between digits stays, as in {@code 3.14}.
 */
final class JoinerSplitFilter extends TokenFilter {
  private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
  private final OffsetAttribute offset = addAttribute(OffsetAttribute.class);
  private final PositionIncrementAttribute step = addAttribute(PositionIncrementAttribute.class);

  // The word being split: what lies from next to length has not been emitted yet.
  private char[] word = new char[32];
  private int length;
  private int next;
  private int wordStart;

  JoinerSplitFilter(TokenStream input) {
    super(input);
  }

  @Override
  public boolean incrementToken() throws IOException {
    while (!emitPart()) {
      if (!input.incrementToken()) {
        return false;
      }
      if (partEnd(term.buffer(), 0, term.length()) == term.length()) {
        return true;
      }
      length = term.length();
      if (word.length < length) {
        word = new char[length];
      }
      System.arraycopy(term.buffer(), 0, word, 0, length);
      next = 0;
      wordStart = offset.startOffset();
    }
    return true;
  }

  private boolean emitPart() {
    while (next < length) {
      int start = next;
      int end = partEnd(word, start, length);
      next = end + 1;
      if (end > start) {
        term.copyBuffer(word, start, end - start);
        offset.setOffset(wordStart + start, wordStart + end);
        step.setPositionIncrement(1);
        return true;
      }
    }
    return false;
  }

  private static int partEnd(char[] text, int from, int to) {
    for (int i = from; i < to; i++) {
      char c = text[i];
      if (c == '_' || c == ':' || (c == '.' && (i == 0 || !Character.isDigit(text[i - 1])))) {
        return i;
      }
    }
    return to;
  }

  @Override
  public void reset() throws IOException {
    super.reset();
    length = 0;
    next = 0;
  }
}
