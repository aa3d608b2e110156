package dev.superstep.common.analysis;

import dev.superstep.common.error.SuperstepException;
import java.io.CharArrayReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** The analyzers by name. They are shared, thread-safe and never closed. */
public final class Analyzers {
  public static final String DEFAULT = "standard";

  /** Positions left free between the elements of an array, so that no phrase spans two. */
  public static final int POSITION_GAP = 100;

  private static final Map<String, Analyzer> BUILT = new ConcurrentHashMap<>();

  private Analyzers() {}

  /** All names, the default first. */
  public static List<String> names() {
    return Stream.concat(Stream.of(DEFAULT), Languages.names().stream()).toList();
  }

  /** Refuses a name that {@link #named} does not know. */
  public static void checkName(String name) {
    if (!name.equals(DEFAULT) && !Languages.names().contains(name)) {
      throw SuperstepException.invalid(
          "unknown analyzer %s; the analyzers are %s"
              .formatted(SuperstepException.quote(name), String.join(", ", names())));
    }
  }

  public static Analyzer named(String name) {
    Analyzer built = BUILT.get(name);
    if (built != null) {
      return built;
    }
    checkName(name);
    return BUILT.computeIfAbsent(
        name, _ -> name.equals(DEFAULT) ? new DefaultAnalyzer() : Languages.create(name));
  }

  /** Analyzes a text for a query or a snippet. Positions start at 0 and skip stop words. */
  public static List<Token> tokens(String analyzer, String text) {
    List<Token> tokens = new ArrayList<>();
    try (TokenStream stream = named(analyzer).tokenStream("", text)) {
      CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
      OffsetAttribute offset = stream.addAttribute(OffsetAttribute.class);
      PositionIncrementAttribute step = stream.addAttribute(PositionIncrementAttribute.class);
      stream.reset();
      int position = -1;
      while (stream.incrementToken()) {
        position += step.getPositionIncrement();
        tokens.add(new Token(term.toString(), position, offset.startOffset(), offset.endOffset()));
      }
      stream.end();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return tokens;
  }

  /**
   * Analyzes a text for the index: the terms of {@link #tokens}, with no object made per token.
   *
   * @param text overwritten in the process
   * @return the number of positions that the text takes up
   */
  public static int scan(String analyzer, char[] text, int length, TermSink sink) {
    int plain = analyzer.equals(DEFAULT) ? AsciiWords.plainPrefix(text, length) : 0;
    int position = AsciiWords.scan(text, plain, sink) - 1;
    if (plain == length) {
      return position + 1;
    }
    Reader rest = new CharArrayReader(text, plain, length - plain);
    try (TokenStream stream = named(analyzer).tokenStream("", rest)) {
      CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
      PositionIncrementAttribute step = stream.addAttribute(PositionIncrementAttribute.class);
      stream.reset();
      while (stream.incrementToken()) {
        position += step.getPositionIncrement();
        sink.accept(term.buffer(), 0, term.length(), position);
      }
      stream.end();
      return position + step.getPositionIncrement() + 1;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Folds a part of a word as the analyzer would, without splitting or stemming it. */
  public static String normalize(String analyzer, String text) {
    return named(analyzer).normalize("", text).utf8ToString();
  }
}
