package dev.superstep.benchmarks.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.benchmarks.frame.WarmUp;
import dev.superstep.broker.Broker;
import dev.superstep.broker.BrokerSettings;
import dev.superstep.broker.documentcache.DocumentCacheSettings;
import dev.superstep.client.SuperstepClient;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.search.Hit;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.CreateCollectionRequest;
import dev.superstep.v1.FieldDefinition;
import dev.superstep.v1.Write;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/**
 * Popular documents through the document cache and straight from a node, with 16 callers. The node
 * and the brokers share this process and talk over loopback.
 *
 * <p>"fetch" is the step that the cache replaces: a page of ten ranked hits becomes ten documents.
 * The other rows are whole requests over gRPC, to a broker with the cache and to one without.
 */
final class DocumentSection implements Section {
  private static final String COLLECTION = "corpus";
  private static final int DOCUMENTS = 50_000;
  private static final int POPULAR = 10_000;
  private static final int POPULAR_QUERIES = 1_000;
  private static final int DRAWS = 200_000;
  private static final int PAGE = 10;
  private static final int CALLERS = 16;
  private static final int MOST_WARM_UP_ROUNDS = 36;
  private static final int ROUNDS = 7;
  private static final Duration ROUND = Duration.ofMillis(500);
  private static final long CACHE_BYTES = 64 << 20;
  private static final DocumentCacheSettings OFF = DocumentCacheSettings.embedded(0);
  private static final DocumentCacheSettings EMBEDDED = DocumentCacheSettings.embedded(CACHE_BYTES);

  @Override
  public void run(Workload workload, Report report) throws Exception {
    List<Corpus.Document> documents = workload.corpus().first(DOCUMENTS).read();
    List<Corpus.Document> popular = documents.subList(0, Math.min(POPULAR, documents.size()));
    var node = new Address("127.0.0.1", freePort());
    try (SearchNode _ =
            SearchNode.start(NodeSettings.of("node", workload.newFolder(), node.port()));
        Broker cached = broker(node, EMBEDDED);
        Broker plain = broker(node, OFF);
        SuperstepClient with = SuperstepClient.connect("127.0.0.1:" + cached.grpcPort());
        SuperstepClient without = SuperstepClient.connect("127.0.0.1:" + plain.grpcPort())) {
      load(with, documents);
      compareFetches(node, popular, report);

      List<String> queries =
          Zipf.draw(
              workload.queries().stream().distinct().limit(POPULAR_QUERIES).toList(), 1, DRAWS);
      report.add(
          compare(
              "documents-search",
              i -> with.search(COLLECTION, queries.get(i)).getHitsList(),
              i -> without.search(COLLECTION, queries.get(i)).getHitsList()));
      List<Corpus.Document> drawn = Zipf.draw(popular, 1, DRAWS);
      report.add(
          compare(
              "documents-get",
              i -> with.get(COLLECTION, drawn.get(i).id()),
              i -> without.get(COLLECTION, drawn.get(i).id())));
      report.add(
          compare(
              "documents-write", i -> put(with, drawn.get(i)), i -> put(without, drawn.get(i))));
    }
  }

  private static void compareFetches(Address node, List<Corpus.Document> popular, Report report)
      throws Exception {
    try (var direct = new FetchStep(node, COLLECTION, OFF);
        var embedded = new FetchStep(node, COLLECTION, EMBEDDED)) {
      List<Hit> hits = direct.hits(popular.stream().map(Corpus.Document::id).toList());
      List<List<Hit>> pages = Lists.partition(Zipf.draw(hits, 1, PAGE * DRAWS), PAGE);
      IntFunction<Object> fromTheNode = i -> direct.fetch(pages.get(i));
      report.add(compare("documents-fetch", i -> embedded.fetch(pages.get(i)), fromTheNode));

      var server = new Address("127.0.0.1", freePort());
      Process memcached;
      try {
        memcached =
            new ProcessBuilder(
                    "memcached",
                    "-l",
                    server.host(),
                    "-p",
                    "" + server.port(),
                    "-t",
                    "1",
                    "-u",
                    System.getProperty("user.name"))
                .start();
      } catch (IOException e) {
        report.progress("memcached is not installed, so its row is left out");
        return;
      }
      try (var shared =
          new FetchStep(
              node, COLLECTION, new DocumentCacheSettings(CACHE_BYTES, List.of(server)))) {
        report.add(
            compare("documents-fetch-memcached", i -> shared.fetch(pages.get(i)), fromTheNode));
      } finally {
        memcached.destroy();
      }
    }
  }

  private static Row compare(String name, IntFunction<Object> cached, IntFunction<Object> plain) {
    double[] ours = new double[ROUNDS];
    double[] theirs = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    var nextCached = new AtomicInteger();
    var nextPlain = new AtomicInteger();
    WarmUp warmUp =
        WarmUp.forAtMostLaps(
            MOST_WARM_UP_ROUNDS,
            _ -> new double[] {perSecond(cached, nextCached), perSecond(plain, nextPlain)});
    for (int round = 0; round < ROUNDS; round++) {
      ours[round] = perSecond(cached, nextCached);
      theirs[round] = perSecond(plain, nextPlain);
      ratios[round] = ours[round] / theirs[round];
    }
    long mismatches = 0;
    for (int i = 0; i < 500; i++) {
      mismatches += cached.apply(i).equals(plain.apply(i)) ? 0 : 1;
    }
    return new Row(name)
        .ratios(ratios)
        .with("cachedPerSecond", Row.median(ours))
        .with("plainPerSecond", Row.median(theirs))
        .warmUp(warmUp)
        .mismatches(mismatches);
  }

  private static double perSecond(IntFunction<Object> request, AtomicInteger next) {
    long start = System.nanoTime();
    Callable<Long> caller =
        () -> {
          long done = 0;
          for (; System.nanoTime() - start < ROUND.toNanos(); done++) {
            var _ = request.apply(next.getAndIncrement() % DRAWS);
          }
          return done;
        };
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      long done = Callers.sum(threads, Collections.nCopies(CALLERS, caller));
      return (double) done * 1e9 / (double) (System.nanoTime() - start);
    }
  }

  private static void load(SuperstepClient client, List<Corpus.Document> documents) {
    client.createCollection(
        CreateCollectionRequest.newBuilder()
            .setCollection(COLLECTION)
            .setShards(1)
            .putFields(Corpus.BODY, FieldDefinition.newBuilder().setType("text").build())
            .build());
    for (List<Corpus.Document> batch : Lists.partition(documents, 1_000)) {
      BulkRequest.Builder bulk = BulkRequest.newBuilder().setCollection(COLLECTION);
      batch.forEach(
          each ->
              bulk.addWrites(
                  Write.newBuilder()
                      .setId(each.id())
                      .setDocument(new String(each.source(), UTF_8))));
      var _ = client.bulk(bulk.build());
    }
  }

  private static boolean put(SuperstepClient client, Corpus.Document document) {
    return client.put(COLLECTION, document.id(), new String(document.source(), UTF_8)).getVersion()
        > 1;
  }

  private static Broker broker(Address node, DocumentCacheSettings cache) {
    return Broker.start(
        BrokerSettings.builder(List.of(node.toString()))
            .grpcPort(0)
            .httpPort(0)
            .documentCache(cache)
            .build());
  }

  static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
