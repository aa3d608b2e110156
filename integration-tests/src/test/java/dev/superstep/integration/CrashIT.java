package dev.superstep.integration;

import static dev.superstep.integration.TestCluster.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.Write;
import dev.superstep.v1.WriteResult;
import io.grpc.StatusRuntimeException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CrashIT {
  private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean loading = new AtomicBoolean(true);

  @Test
  void everyAcknowledgedWriteSurvivesKillingAllProcessesDuringALoad(@TempDir Path folder)
      throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(3).asProcesses().start(folder)) {
      cluster.create("load", 2, 3, "body:text");
      try (var writers = Executors.newVirtualThreadPerTaskExecutor()) {
        try {
          for (String writer : Set.of("a", "b", "c", "d")) {
            writers.execute(() -> load(cluster, writer));
          }
          await().atMost(PATIENCE).until(() -> acknowledged.size() >= 10_000);
          cluster.kill(cluster.layout().serverNames());
        } finally {
          loading.set(false);
        }
      }

      cluster.up();

      // No token and no strict read: what `up` brings back must be there for anyone.
      Map<String, String> stored = new HashMap<>();
      cluster
          .client()
          .export(
              ExportRequest.newBuilder().setCollection("load").build(),
              document -> stored.put(document.getId(), document.getDocument()));
      assertThat(acknowledged).filteredOn(id -> !document(id).equals(stored.get(id))).isEmpty();
      SearchRequest all =
          SearchRequest.newBuilder().setCollection("load").setQuery("crate").setCount(true).build();
      assertThat(cluster.client().search(all).getTotal())
          .isGreaterThanOrEqualTo(acknowledged.size());
    }
  }

  private void load(TestCluster cluster, String writer) {
    var documents = DocumentServiceGrpc.newBlockingStub(cluster.channel(1));
    for (int batch = 0; loading.get(); batch++) {
      BulkRequest.Builder request = BulkRequest.newBuilder().setCollection("load");
      for (int i = 0; i < 50; i++) {
        String id = writer + batch + "x" + i;
        request.addWrites(Write.newBuilder().setId(id).setDocument(document(id)));
      }
      try {
        documents.withDeadlineAfter(PATIENCE).bulk(request.build()).getResultsList().stream()
            .filter(result -> !result.hasError())
            .map(WriteResult::getId)
            .forEach(acknowledged::add);
      } catch (StatusRuntimeException _) {
        // Not acknowledged, so nothing is promised.
      }
    }
  }

  private static String document(String id) {
    return "{\"body\": \"crate " + id + "\"}";
  }
}
