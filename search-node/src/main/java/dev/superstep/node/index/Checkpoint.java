package dev.superstep.node.index;

import com.google.common.collect.Iterators;
import com.google.common.collect.Streams;
import dev.superstep.common.ranking.FieldStatistics;
import dev.superstep.common.schema.Schema;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.index.postings.Runs;
import dev.superstep.node.index.segment.Segment;
import dev.superstep.node.storage.Disk;
import dev.superstep.node.storage.MappedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;

/** An index at one point in the order of writes. Any thread may use it while writes go on. */
public final class Checkpoint implements AutoCloseable {
  private final IndexView view;
  private final Disk disk;
  private final Schema schema;
  private final long nextSequence;
  private final Map<String, FieldStatistics> fields;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Takes over a view whose mutable part is empty. */
  Checkpoint(
      IndexView view,
      Disk disk,
      Schema schema,
      long nextSequence,
      Map<String, FieldStatistics> fields) {
    this.view = view;
    this.disk = disk;
    this.schema = schema;
    this.nextSequence = nextSequence;
    this.fields = Map.copyOf(fields);
  }

  /**
   * Saves it, durably, in a folder that exists on the index's file system. This waits for flushes
   * that are under way; segments are linked, not copied.
   */
  public void writeTo(Path folder) throws IOException {
    List<PartView> parts = frozenParts();
    List<Manifest.Entry> entries = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      MappedFile file = awaitSegment(i).file();
      String name = file.path().getFileName().toString();
      disk.link(folder.resolve(name), file.path());
      entries.add(new Manifest.Entry(name, file.checksum(), parts.get(i).deleted()));
    }
    new Manifest(schema, nextSequence, fields, entries).write(disk, folder);
    disk.syncFolder(folder);
  }

  /** The live documents in the order of writing. */
  public Iterator<StoredDocument> documents() {
    return Iterators.concat(
        Iterators.transform(frozenParts().iterator(), Checkpoint::liveDocuments));
  }

  private static Iterator<StoredDocument> liveDocuments(PartView part) {
    return Streams.mapWithIndex(
            Streams.stream(part.part().sources().iterator()),
            (source, number) -> Map.entry((int) number, source))
        .filter(numbered -> !Runs.contains(part.deleted(), numbered.getKey()))
        .map(numbered -> Parts.stored(part.part(), numbered.getKey(), numbered.getValue()))
        .iterator();
  }

  private List<PartView> frozenParts() {
    return view.parts().subList(0, view.parts().size() - 1);
  }

  private Segment awaitSegment(int index) throws IOException {
    try {
      return (Segment) view.onDisk(index).join().part;
    } catch (CompletionException | CancellationException e) {
      throw e.getCause() instanceof IOException cause
          ? cause
          : new IOException("A flush did not finish: " + e.getMessage(), e);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      view.close();
    }
  }
}
