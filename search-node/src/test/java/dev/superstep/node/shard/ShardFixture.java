package dev.superstep.node.shard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.codahale.metrics.MetricRegistry;
import com.google.common.collect.ImmutableList;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.common.testing.RandomDocuments;
import dev.superstep.node.solver.SolverSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Real engines on temporary folders. */
abstract class ShardFixture {
  static final EngineSettings SETTINGS =
      EngineSettings.defaults().withThreads(2).withBlockCacheBytes(1 << 20);

  @TempDir Path root;
  MetricRegistry metrics;
  private final List<Engine> engines = new ArrayList<>();

  /** Shares every query and pauses it after a few microseconds, so that writes come between. */
  static EngineSettings sliced(int threads) {
    return SETTINGS.withSolver(
        SolverSettings.defaults()
            .withThreads(threads)
            .withSharedCost(0)
            .withQuantum(Duration.ofNanos(20_000)));
  }

  Engine engine(EngineSettings settings) {
    metrics = new MetricRegistry();
    engines.add(new Engine(settings, metrics));
    return engines.getLast();
  }

  Shard open(EngineSettings settings) throws IOException {
    return engine(settings).open(folder(), null);
  }

  Path folder() throws IOException {
    return Files.createTempDirectory(root, "shard");
  }

  Path checkpointOf(Shard shard) throws IOException {
    Path folder = folder();
    get(shard.checkpoint(folder));
    return folder;
  }

  @AfterEach
  void closeEngines() {
    engines.forEach(Engine::close);
  }

  static WriteBatch batch(List<? extends Mutation> mutations) {
    return new WriteBatch("", 0, RandomDocuments.SCHEMA, List.copyOf(mutations));
  }

  static List<WriteOutcome> apply(Shard shard, Mutation... mutations) {
    return get(shard.apply(batch(List.of(mutations))));
  }

  static Mutation put(String id, String json) {
    return new Mutation.Put(id, json.replace('\'', '"').getBytes(UTF_8), null);
  }

  static List<StoredDocument> documentsOf(Shard shard) {
    try (ShardDocuments documents = get(shard.documents())) {
      return ImmutableList.copyOf(documents);
    }
  }

  static <T> T get(CompletableFuture<T> future) {
    return future.copy().orTimeout(120, SECONDS).join();
  }
}
