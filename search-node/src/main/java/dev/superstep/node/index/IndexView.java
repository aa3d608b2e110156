package dev.superstep.node.index;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/** An index as it was after one write step. It stays so, and its files open, until it is closed. */
public final class IndexView implements AutoCloseable {
  private final List<LivePart> held;
  private final List<PartView> parts;
  private final Runnable onClosed;
  private final Executor cleaner;
  private final AtomicInteger holders = new AtomicInteger(1);

  IndexView(List<LivePart> live, Executor cleaner, Runnable onClosed) {
    this.held = List.copyOf(live);
    this.cleaner = cleaner;
    this.onClosed = onClosed;
    PartView[] views = new PartView[held.size()];
    int base = 0;
    for (int i = 0; i < views.length; i++) {
      held.get(i).retain();
      views[i] = held.get(i).view(base);
      base = Math.addExact(base, views[i].size());
    }
    this.parts = List.of(views);
  }

  /** In the order of writing. */
  public List<PartView> parts() {
    return parts;
  }

  /** The part that holds a document, given by its part's base plus its number there. */
  public PartView partOf(int shardDocument) {
    int index = 0;
    while (shardDocument >= parts.get(index).base() + parts.get(index).size()) {
      index++;
    }
    return parts.get(index);
  }

  CompletableFuture<LivePart> onDisk(int index) {
    return held.get(index).onDisk;
  }

  IndexView retain() {
    holders.incrementAndGet();
    return this;
  }

  boolean hasOneHolder() {
    return holders.get() == 1;
  }

  @Override
  public void close() {
    if (holders.decrementAndGet() == 0) {
      held.forEach(part -> part.release(cleaner));
      onClosed.run();
    }
  }
}
