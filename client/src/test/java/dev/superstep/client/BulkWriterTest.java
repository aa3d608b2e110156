package dev.superstep.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.Write;
import dev.superstep.v1.WriteResult;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class BulkWriterTest {
  private final Map<String, String> stored = new ConcurrentHashMap<>();

  @Test
  void theLastWriteToAnIdWinsAndResultsComeInOrder() {
    AtomicInteger batches = new AtomicInteger();
    List<Integer> reported = new ArrayList<>();
    int writes = 20_000;
    try (BulkWriter writer =
        new BulkWriter(
            "shop",
            request -> {
              // Every other batch is slow, so that the next would overtake it.
              LockSupport.parkNanos(batches.incrementAndGet() % 2 * 20_000_000L);
              return store(request);
            })) {
      for (int i = 0; i < writes; i++) {
        int number = i;
        String id = i < writes / 2 ? "once-" + i : "again-" + i % 10;
        writer.add(write(id, "" + i), _ -> reported.add(number));
      }
    }

    assertThat(reported).hasSize(writes).isSorted();
    assertThat(stored).containsEntry("again-9", "" + (writes - 1));
  }

  @Test
  void sendsATrickleWithoutBeingFlushed() {
    try (BulkWriter writer = new BulkWriter("shop", this::store)) {
      writer.add(write("1", "{}"), _ -> {});

      await().atMost(Duration.ofMinutes(1)).until(() -> stored.containsKey("1"));
    }
  }

  @Test
  void aFailedBatchFailsTheWriter() {
    BulkWriter writer =
        new BulkWriter(
            "shop",
            _ -> {
              throw Status.NOT_FOUND.withDescription("no shop").asRuntimeException();
            });
    writer.add(write("1", "{}"), _ -> {});

    assertThatThrownBy(writer::close).hasMessageContaining("no shop");
  }

  private static Write write(String id, String document) {
    return Write.newBuilder().setId(id).setDocument(document).build();
  }

  private BulkResponse store(BulkRequest request) {
    BulkResponse.Builder response = BulkResponse.newBuilder();
    for (Write write : request.getWritesList()) {
      stored.put(write.getId(), write.getDocument());
      response.addResults(WriteResult.newBuilder().setId(write.getId()));
    }
    return response.build();
  }
}
