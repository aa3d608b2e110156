package dev.superstep.broker.query;

import com.google.common.html.HtmlEscapers;
import dev.superstep.common.analysis.Surrogates;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.uhighlight.Passage;
import org.apache.lucene.search.uhighlight.PassageFormatter;

/** Writes passages as HTML in which {@code <mark>} is the only tag and all else is escaped. */
final class SnippetFormatter extends PassageFormatter {
  /** The length to aim for. */
  static final int LENGTH = 160;

  /** The share of it that stands before the first match. */
  static final float LEAD = 0.3f;

  private final List<String> snippets = new ArrayList<>();

  static String marked(String text) {
    return "<mark>" + escaped(text) + "</mark>";
  }

  private static String escaped(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }

  /** What has been formatted so far. */
  List<String> snippets() {
    return snippets;
  }

  @Override
  public Object format(Passage[] passages, String content) {
    for (Passage passage : passages) {
      snippets.add(snippet(passage, content));
    }
    return snippets;
  }

  private static String snippet(Passage passage, String content) {
    StringBuilder html = new StringBuilder();
    int written = passage.getStartOffset();
    int limit = passage.getEndOffset();
    if (limit - written > 2 * LENGTH) {
      // A passage ends only where a line may break, and some texts have no such place.
      written = Math.max(written, passage.getMatchStarts()[0] - (int) (LEAD * LENGTH));
      limit = Math.min(limit, written + LENGTH);
    }
    for (int i = 0; i < passage.getNumMatches(); i++) {
      // Matches may overlap, as the pairs of the cjk analyzer do.
      int start = Math.max(written, passage.getMatchStarts()[i]);
      int end = Math.min(limit, passage.getMatchEnds()[i]);
      if (start < end) {
        html.append(escaped(content.substring(written, start)));
        html.append(marked(content.substring(start, end)));
        written = end;
      }
    }
    html.append(escaped(content.substring(written, limit)));
    return Surrogates.mend(html.toString().replace("</mark><mark>", "").trim());
  }
}
