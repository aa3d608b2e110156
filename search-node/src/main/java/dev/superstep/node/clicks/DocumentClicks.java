package dev.superstep.node.clicks;

import java.util.List;

/** All the clicks on one document, its least recently clicked term first. */
public record DocumentClicks(String id, List<TermClicks> terms) {
  public DocumentClicks {
    terms = List.copyOf(terms);
  }
}
