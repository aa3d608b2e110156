package dev.superstep.benchmarks.cache;

import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.QueryLog;
import dev.superstep.common.query.Query;
import dev.superstep.common.query.QueryNormalizer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the sections share: the input, and an index of its first documents. */
public final class Workload {
  private static final int INDEXED = 100_000;
  private static final int SPARE = 25_000;

  private final Corpus corpus;
  private final List<String> queries;
  private final Path scratch;
  private @Nullable List<Corpus.Document> documents;
  private @Nullable Path checkpoint;

  Workload(Corpus corpus, List<String> queries, Path scratch) {
    this.corpus = corpus;
    this.queries = queries;
    this.scratch = scratch;
  }

  public Corpus corpus() {
    return corpus;
  }

  /** The queries' text, in the log's order. */
  public List<String> queries() {
    return queries;
  }

  /** An empty folder that is removed when the benchmark ends. */
  public Path newFolder() throws IOException {
    return Files.createTempDirectory(scratch, "part");
  }

  /** The log in its own order, each query as the union of its words. */
  List<Query> log() {
    return queries.stream()
        .map(text -> Query.Bool.anyOf(QueryLog.terms(QueryLog.words(text))))
        .map(QueryNormalizer::normalize)
        .toList();
  }

  /** The log's first distinct queries. */
  List<Query> distinct(int count) {
    return log().stream().distinct().limit(count).toList();
  }

  /** The documents of {@link #checkpoint}: 100,000, or four fifths of a smaller corpus. */
  List<Corpus.Document> indexed() {
    List<Corpus.Document> all = documents();
    return all.subList(0, (int) ((long) all.size() * INDEXED / (INDEXED + SPARE)));
  }

  /** The documents that are left to write. */
  List<Corpus.Document> spare() {
    return documents().subList(indexed().size(), documents().size());
  }

  /** A merged shard that any number of replicas can start from. */
  Path checkpoint() throws IOException {
    if (checkpoint == null) {
      Path folder = newFolder();
      try (Replica replica = new Replica(newFolder(), null, 0)) {
        replica.putAll(indexed());
        replica.shard().mergeAll().join();
        replica.shard().checkpoint(folder).join();
      }
      checkpoint = folder;
    }
    return checkpoint;
  }

  Replica replica(long cacheBytes) throws IOException {
    return new Replica(newFolder(), checkpoint(), cacheBytes);
  }

  private List<Corpus.Document> documents() {
    if (documents == null) {
      documents = corpus.first(INDEXED + SPARE).read();
    }
    return documents;
  }
}
