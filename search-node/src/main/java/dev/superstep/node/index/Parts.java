package dev.superstep.node.index;

import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.index.mutable.MutablePart;
import dev.superstep.node.index.part.Part;
import dev.superstep.node.index.stored.Source;
import dev.superstep.node.index.terms.TermKey;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The parts of an index in the order of writing, and the view of them that searches get. */
final class Parts {
  /** Where a live document is. */
  record Location(LivePart owner, int document) {}

  private final List<LivePart> all;
  private final Executor cleaner;
  private final AtomicInteger openViews = new AtomicInteger();
  private MutablePart mutable;
  private IndexView view;

  Parts(List<LivePart> segments, long nextSequence, Executor cleaner) {
    this.cleaner = cleaner;
    all = new ArrayList<>(segments);
    mutable = new MutablePart(nextSequence);
    all.add(new LivePart(mutable));
    view = openView();
  }

  static StoredDocument stored(Part part, int document, Source source) {
    return new StoredDocument(
        part.id(document),
        part.sequence(document),
        part.version(document),
        source.schemaSize(),
        source.json());
  }

  /** Segments and frozen parts, and last the mutable one. */
  List<LivePart> all() {
    return all;
  }

  MutablePart mutable() {
    return mutable;
  }

  long nextSequence() {
    return mutable.sequence(mutable.size());
  }

  @Nullable Location locate(String id) {
    TermKey key = new TermKey(id);
    for (LivePart live : all.reversed()) {
      int document = live.part.find(key);
      if (document != Part.ABSENT) {
        return live.isDeleted(document) ? null : new Location(live, document);
      }
    }
    return null;
  }

  void delete(Location location) {
    // The published view alone needs no protection: it is replaced before the next read.
    location.owner().delete(location.document(), openViews.get() > 1 || !view.hasOneHolder());
  }

  /** Starts a new mutable part, and returns the one before it. */
  LivePart freeze() {
    LivePart frozen = all.getLast();
    mutable = new MutablePart(nextSequence());
    all.add(new LivePart(mutable));
    publish();
    return frozen;
  }

  /** Puts a segment in the place of the neighbouring parts that it was made from. */
  void replace(List<LivePart> inputs, LivePart segment) {
    int first = all.indexOf(inputs.getFirst());
    all.subList(first, first + inputs.size()).clear();
    if (segment.part.size() > 0) {
      segment.retain();
      all.add(first, segment);
    }
    publish();
    inputs.forEach(input -> input.release(cleaner));
  }

  /** Makes all changes so far visible to new searches. */
  void publish() {
    IndexView previous = view;
    view = openView();
    previous.close();
  }

  IndexView pin() {
    return view.retain();
  }

  private IndexView openView() {
    openViews.incrementAndGet();
    return new IndexView(all, cleaner, openViews::decrementAndGet);
  }

  /** Lets go of all parts; those that nothing else holds are gone on return. */
  void close() {
    view.close();
    all.forEach(part -> part.release(Runnable::run));
  }
}
