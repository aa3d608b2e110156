package dev.superstep.node.index.part;

import dev.superstep.node.index.postings.PostingList;
import dev.superstep.node.index.terms.TermKey;
import dev.superstep.node.index.terms.TermPattern;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The terms of one text or keyword field in one part. */
public interface InvertedField {
  boolean isKeyword();

  @Nullable PostingList postings(TermKey term);

  /** A hint that a term is about to be looked up; see {@link StringTable#prefetch(TermKey)}. */
  default int prefetch(TermKey term) {
    return 0;
  }

  /** Visits the terms that match, in no stated order. */
  void forEachMatch(TermPattern pattern, Consumer<Entry> visitor);

  /** All terms in byte order. */
  Iterator<Entry> sortedTerms();

  /** A document's one-byte length; zero if it lacks the field. */
  int norm(int document);

  /** The keyword that a value in this field's column stands for. */
  String keyword(long value);

  /** Whether the values in this field's column are ordered as their keywords are. */
  boolean hasOrderedKeywords();

  /** Notes that a document with this term was deleted. Threads may do so for different terms. */
  void countDeleted(String term);

  /** A term, as UTF-8, and its postings. */
  record Entry(byte[] term, PostingList postings) {}
}
