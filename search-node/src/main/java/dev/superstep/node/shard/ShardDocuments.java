package dev.superstep.node.shard;

import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.index.Checkpoint;
import java.util.Iterator;

/**
 * All documents of a shard at one point in time, in the order they were written. Use it from one
 * thread that may block, and close it: it keeps their files from being deleted.
 */
public final class ShardDocuments implements Iterator<StoredDocument>, AutoCloseable {
  private final Checkpoint checkpoint;
  private final Iterator<StoredDocument> documents;

  ShardDocuments(Checkpoint checkpoint) {
    this.checkpoint = checkpoint;
    documents = checkpoint.documents();
  }

  @Override
  public boolean hasNext() {
    return documents.hasNext();
  }

  @Override
  public StoredDocument next() {
    return documents.next();
  }

  @Override
  public void close() {
    checkpoint.close();
  }
}
