package dev.superstep.benchmarks.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * The result of loading the corpus, timed until all of it can be searched.
 *
 * @param failedRequests how many requests reported an error for some document
 */
record BulkLoad(double documentsPerSecond, long failedRequests) {
  private static final int DOCUMENTS_PER_REQUEST = 2000;
  private static final int CLIENTS = 4;

  static BulkLoad of(Server server, List<Passage> passages)
      throws IOException, InterruptedException, ExecutionException {
    List<Callable<JsonNode>> calls = new ArrayList<>();
    for (List<Passage> part : Lists.partition(passages, DOCUMENTS_PER_REQUEST)) {
      Request request = server.bulk(part);
      calls.add(() -> server.client().call(request));
    }
    long failed = 0;
    long start = System.nanoTime();
    try (ExecutorService clients = Executors.newFixedThreadPool(CLIENTS)) {
      for (Future<JsonNode> answer : clients.invokeAll(calls)) {
        // A flag in OpenSearch's answer, and a list in Superstep's.
        JsonNode errors = answer.get().path("errors");
        failed += errors.asBoolean() || !errors.isEmpty() ? 1 : 0;
      }
    }
    server.finishLoading();
    return new BulkLoad(passages.size() * 1e9 / (System.nanoTime() - start), failed);
  }
}
