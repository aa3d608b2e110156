package dev.superstep.node.search;

import dev.superstep.node.index.IndexView;
import dev.superstep.node.index.PartView;
import dev.superstep.node.index.postings.Runs;
import java.util.OptionalLong;

/**
 * The documents that a search looks at, by their numbers in the view. In each part it is widened to
 * whole runs.
 */
record Window(long from, long to) {
  static final Window ALL = new Window(0, Long.MAX_VALUE);

  /** Up to so many documents, from the first whose sequence is at least the given one. */
  static Window startingAt(IndexView view, long sequence, long documents) {
    int low = 0;
    for (int high = documentCount(view); low < high; ) {
      int middle = (low + high) >>> 1;
      if (sequenceOf(view, middle) < sequence) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return new Window(low, low + Math.min(documents, documentCount(view) - low));
  }

  int firstRun(PartView part) {
    return Runs.of(within(part, from));
  }

  int runCount(PartView part) {
    int end = within(part, to);
    return end == within(part, from) ? 0 : Runs.covering(end) - firstRun(part);
  }

  /** That of the first document after it. Unlike a document's number, it outlasts merges. */
  OptionalLong nextSequence(IndexView view) {
    return to < documentCount(view)
        ? OptionalLong.of(sequenceOf(view, (int) to))
        : OptionalLong.empty();
  }

  private static int within(PartView part, long document) {
    return Math.clamp(document - part.base(), 0, part.size());
  }

  private static int documentCount(IndexView view) {
    return view.parts().getLast().base() + view.parts().getLast().size();
  }

  private static long sequenceOf(IndexView view, int document) {
    PartView part = view.partOf(document);
    return part.part().sequence(document - part.base());
  }
}
