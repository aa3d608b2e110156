package dev.superstep.node.shard;

import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.clicks.DocumentClicks;
import dev.superstep.node.index.Checkpoint;
import java.util.Iterator;
import java.util.List;

/**
 * All documents of a shard at one point in time, in the order they were written. Use it from one
 * thread that may block, and close it: it keeps their files from being deleted.
 */
public final class ShardDocuments implements Iterator<StoredDocument>, AutoCloseable {
  private final List<DocumentClicks> clicks;
  private final Checkpoint checkpoint;
  private final Iterator<StoredDocument> documents;

  ShardDocuments(List<DocumentClicks> clicks, Checkpoint checkpoint) {
    this.clicks = clicks;
    this.checkpoint = checkpoint;
    documents = checkpoint.documents();
  }

  /** Their clicks at that time, least recently clicked first. */
  public List<DocumentClicks> clicks() {
    return clicks;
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
