package dev.superstep.node.shard;

import dev.superstep.common.query.Query;
import dev.superstep.node.clicks.DocumentClicks;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One change to a shard. Where an {@code ifVersion} is given, the change happens only if the
 * document has that version; 0 stands for no document.
 */
@SuppressWarnings("ArrayRecordComponent") // Sources are never copied on their way to the index.
public sealed interface Mutation {
  /** Adds or replaces a document, given as UTF-8 JSON. */
  record Put(String id, byte[] source, @Nullable Long ifVersion) implements Mutation {}

  /** Changes an existing document by a JSON merge patch. */
  record Patch(String id, byte[] patch, @Nullable Long ifVersion) implements Mutation {}

  /** Removes a document and its clicks. */
  record Delete(String id, @Nullable Long ifVersion) implements Mutation {}

  /** Removes every document that matches. */
  record DeleteMatching(Query query) implements Mutation {}

  /** Replaces the clicks of an existing document. */
  record SetClicks(DocumentClicks clicks) implements Mutation {}

  /** Counts a click on an existing document, for each of the query's analysed terms. */
  record Click(List<String> terms, String id) implements Mutation {
    public Click {
      terms = List.copyOf(terms);
    }
  }
}
