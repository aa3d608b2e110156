package dev.superstep.node.index;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.index.segment.Segment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when an index flushes and merges, and runs that work in the background. Apart from {@link
 * #failure} its state belongs to write steps.
 */
final class Maintenance {
  private static final Logger LOG = LoggerFactory.getLogger(Maintenance.class);

  /** After a period this long with few writes, an index tidies up. */
  private static final long IDLE_MILLIS = 3000;

  /** At this rate, even rewriting each document twenty times takes a few percent of a core. */
  private static final int MAX_IDLE_CHANGES = 300;

  /** A smaller mutable part is searched quickly enough to stay where it is. */
  private static final int MIN_IDLE_FLUSH_DOCUMENTS = 1024;

  private final Path folder;
  private final Parts parts;
  private final IndexContext context;
  private final Function<StoredDocument, AnalyzedDocument> analyzer;
  private final WriteBudget.Account account;
  private final AtomicBoolean flushRequested = new AtomicBoolean();

  /** Each with the future of its background part. */
  private final Map<Rewrite, CompletableFuture<Void>> running = new HashMap<>();

  private MergePolicy policy = MergePolicy.BUSY;
  private CompletableFuture<Void> settled = new CompletableFuture<>();
  private long changes;
  private boolean idleCheckIsDue;
  private volatile boolean closed;
  private volatile @Nullable Throwable failure;

  Maintenance(
      Path folder,
      Parts parts,
      IndexContext context,
      Function<StoredDocument, AnalyzedDocument> analyzer) {
    this.folder = folder;
    this.parts = parts;
    this.context = context;
    this.analyzer = analyzer;
    this.account = context.budget().open(this::requestFlush);
  }

  @Nullable Throwable failure() {
    return failure;
  }

  /** {@code stepChanges} counts the documents that the step added or removed. */
  void afterWriteStep(int stepChanges) {
    changes += stepChanges;
    if (parts.mutable().sizeInBytes() >= context.budget().partBytes()) {
      freeze();
    }
    reportMemory();
    if (!idleCheckIsDue) {
      checkForIdlenessLater();
    }
  }

  /** Freezes the mutable part unless it is empty, and starts its flush. */
  void freeze() {
    if (parts.mutable().size() > 0) {
      start(List.of(parts.freeze()));
      reportMemory();
    }
  }

  /** Completes when no flush is running and the policy finds nothing more to merge. */
  CompletableFuture<Void> settle(MergePolicy wanted) {
    CompletableFuture<Void> result = settled.copy();
    policy = wanted.compareTo(policy) > 0 ? wanted : policy;
    proceed();
    return result;
  }

  /** What an index does when writes have all but stopped. */
  CompletableFuture<Void> tidy() {
    if (parts.mutable().size() >= MIN_IDLE_FLUSH_DOCUMENTS) {
      freeze();
    }
    return settle(MergePolicy.IDLE);
  }

  private void checkForIdlenessLater() {
    idleCheckIsDue = true;
    long changesBefore = changes;
    CompletableFuture.delayedExecutor(IDLE_MILLIS, TimeUnit.MILLISECONDS, this::stepUnlessClosed)
        .execute(
            () -> {
              idleCheckIsDue = false;
              if (closed) {
                return;
              }
              if (changes - changesBefore <= MAX_IDLE_CHANGES) {
                var _ = tidy();
              } else {
                checkForIdlenessLater();
              }
            });
  }

  private void stepUnlessClosed(Runnable step) {
    if (!closed) {
      context.writeStep().execute(step);
    }
  }

  private void requestFlush() {
    if (flushRequested.compareAndSet(false, true)) {
      context
          .writeStep()
          .execute(
              () -> {
                flushRequested.set(false);
                if (!closed) {
                  freeze();
                }
              });
    }
  }

  private void proceed() {
    if (failure != null || running.keySet().stream().anyMatch(rewrite -> !rewrite.isFlush())) {
      return;
    }
    List<LivePart> segments =
        parts.all().stream().takeWhile(live -> live.part instanceof Segment).toList();
    // A merge that fills the disk stops the index, and would again after each restart.
    long room = context.disk().freeBytes(folder) / 2;
    // A thorough merge waits for the flushes, or it would have to be done again.
    List<LivePart> chosen =
        (running.isEmpty() ? policy : MergePolicy.BUSY)
            .choose(segments, room, context.budget().merges.heapBytes());
    if (!chosen.isEmpty()) {
      start(chosen);
    } else if (running.isEmpty()) {
      CompletableFuture<Void> reached = settled;
      settled = new CompletableFuture<>();
      policy = MergePolicy.BUSY;
      reached.complete(null);
    }
  }

  private void start(List<LivePart> inputs) {
    Rewrite rewrite = new Rewrite(inputs, context);
    CompletableFuture<Void> written =
        CompletableFuture.runAsync(() -> write(rewrite), context.background());
    running.put(rewrite, written);
    var _ = written.thenRunAsync(() -> finish(rewrite), context.writeStep());
  }

  private void write(Rewrite rewrite) {
    Path file = Segment.newPath(folder);
    try {
      if (rewrite.isFlush()) {
        rewrite.write(file, () -> closed);
      } else {
        mergeInTurn(rewrite, file);
      }
    } catch (Throwable e) {
      fail(e);
      rewrite.inputs.getFirst().onDisk.completeExceptionally(e);
    }
  }

  private void mergeInTurn(Rewrite merge, Path file) throws IOException, InterruptedException {
    MergeTurns turns = context.budget().merges;
    turns.enter(merge.heapBytes, () -> closed);
    try {
      merge.write(file, () -> closed);
    } finally {
      turns.leave(merge.heapBytes);
    }
  }

  private void finish(Rewrite rewrite) {
    if (closed) {
      return;
    }
    running.remove(rewrite);
    try {
      if (failure == null) {
        rewrite.install(parts, analyzer);
      }
    } catch (RuntimeException e) {
      fail(e);
    }
    rewrite.release(context.background());
    reportMemory();
    Throwable cause = failure;
    if (cause != null) {
      settled.completeExceptionally(cause);
    }
    proceed();
  }

  private void fail(Throwable cause) {
    if (!closed) {
      LOG.error("The index in {} could not flush or merge: {}", folder, cause.toString());
      failure = cause;
    }
  }

  private void reportMemory() {
    if (failure != null) {
      // Its memory will not come free by flushing, and the node's other shards must not wait for
      // it.
      account.report(0, 0);
      return;
    }
    long frozen = 0;
    for (Rewrite rewrite : running.keySet()) {
      frozen += rewrite.isFlush() ? rewrite.inputs.getFirst().part.sizeInBytes() : 0;
    }
    account.report(parts.mutable().sizeInBytes(), frozen);
  }

  /** Tells the background work to stop, and completes when it has. */
  CompletableFuture<Void> stop() {
    closed = true;
    return CompletableFuture.allOf(running.values().toArray(CompletableFuture<?>[]::new));
  }

  /** Stops the background work and waits for it. */
  void close() {
    closed = true;
    running.forEach(
        (rewrite, written) -> {
          written.join();
          rewrite.release(Runnable::run);
        });
    running.clear();
    settled.cancel(false);
    account.close();
  }
}
