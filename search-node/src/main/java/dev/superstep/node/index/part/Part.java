package dev.superstep.node.index.part;

import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.stored.Source;
import dev.superstep.node.index.terms.StringTable;
import dev.superstep.node.index.terms.TermKey;
import java.util.Map;

/** Some of a shard's documents, deleted ones included. */
public interface Part {
  int ABSENT = StringTable.ABSENT;

  int size();

  /** What it takes in memory if it is mutable, and otherwise on disk. */
  long sizeInBytes();

  /** The last document written under an id, or {@link #ABSENT}. */
  int find(TermKey id);

  String id(int document);

  /** A hint that an id is about to be read; see {@link StringTable#prefetch(TermKey)}. */
  default int prefetch(int document) {
    return 0;
  }

  long sequence(int document);

  long version(int document);

  Source source(int document);

  /** The source of every document, in order. */
  Iterable<Source> sources();

  /** The text and keyword fields, by name. */
  Map<String, ? extends InvertedField> invertedFields();

  /** The columns of the keyword, number, date and boolean fields, by name. */
  Map<String, ? extends Column> columns();
}
