package dev.superstep.benchmarks.engine;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.Gauge;
import com.codahale.metrics.MetricRegistry;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.node.shard.Engine;
import dev.superstep.node.shard.EngineSettings;
import dev.superstep.node.shard.Mutation;
import dev.superstep.node.shard.Shard;
import dev.superstep.node.shard.WriteBatch;
import dev.superstep.node.shard.WriteOutcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One shard of a node's engine, with one solver thread. */
final class SuperstepSide implements MixedWorkload.Target, AutoCloseable {
  private static final int BATCH_DOCUMENTS = 1000;

  /** Longer than an index takes to notice that it is idle. */
  private static final Duration SETTLED = Duration.ofSeconds(7);

  private static final Duration POLL = Duration.ofMillis(100);

  private final MetricRegistry metrics = new MetricRegistry();
  private final Engine engine = new Engine(EngineSettings.defaults().withThreads(1), metrics);
  private final Path work;
  private final Shard shard;

  SuperstepSide(Path work, @Nullable Path checkpoint) throws IOException {
    this.work = work;
    shard = engine.open(work, checkpoint);
  }

  /**
   * Loads the corpus and saves the index as a node leaves it a few seconds after the last write.
   */
  static void build(Corpus corpus, Path work, Path checkpoint) throws IOException {
    try (SuperstepSide side = new SuperstepSide(work, null)) {
      List<CompletableFuture<?>> batches = new ArrayList<>();
      corpus.forEachBatch(BATCH_DOCUMENTS, batch -> batches.add(side.put(batch)));
      batches.forEach(CompletableFuture::join);
      side.shard.tidy().join();
      side.shard.checkpoint(Files.createDirectories(checkpoint)).join();
    }
  }

  @Override
  public CompletableFuture<Void> put(List<Corpus.Document> documents) {
    List<Mutation> puts =
        documents.stream()
            .<Mutation>map(document -> new Mutation.Put(document.id(), document.source(), null))
            .toList();
    return shard
        .apply(new WriteBatch("", 0, Corpus.SCHEMA, puts))
        .thenAccept(
            outcomes -> {
              for (WriteOutcome outcome : outcomes) {
                if (outcome.code() != null) {
                  throw SuperstepException.invalid("a document was refused: " + outcome.message());
                }
              }
            });
  }

  @Override
  public CompletableFuture<Integer> size(Case.Pair pair) {
    return search(pair)
        .thenApply(
            answer ->
                pair.superstep().count() ? Math.toIntExact(answer.total()) : answer.hits().size());
  }

  CompletableFuture<ShardAnswer> search(Case.Pair pair) {
    return shard.search(pair.superstep());
  }

  /**
   * Asks for nothing, but waits until the index's files stop changing. Returns how long they did.
   */
  Duration awaitSettled() throws IOException {
    long start = System.nanoTime();
    long changed = start;
    for (long bytes = Indexes.bytesIn(work); System.nanoTime() - changed < SETTLED.toNanos(); ) {
      Uninterruptibles.sleepUninterruptibly(POLL);
      long now = Indexes.bytesIn(work);
      changed = now == bytes ? changed : System.nanoTime();
      bytes = now;
    }
    return Duration.ofNanos(changed - start);
  }

  long blockCacheBytes() {
    Gauge<?> used = requireNonNull(metrics.getGauges().get("block_cache.used_bytes"));
    return ((Number) requireNonNull(used.getValue())).longValue();
  }

  @Override
  public void close() {
    shard.close();
    engine.close();
  }

  long documentCount() {
    return shard.summary().documents();
  }
}
