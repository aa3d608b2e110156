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
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

class BulkWriterTest {
  /** Three batches. */
  private static final int WRITES = 6_000;

  private final Map<String, String> stored = new ConcurrentHashMap<>();

  @Test
  void resultsComeInOrderThoughALaterBatchOvertakes() {
    List<Integer> reported = new ArrayList<>();
    try (BulkWriter writer = writerWhoseFirstBatchAwaits(() -> !stored.isEmpty())) {
      for (int i = 0; i < WRITES; i++) {
        int number = i;
        writer.add(write("id-" + i, "" + i), _ -> reported.add(number));
      }
    }

    assertThat(reported).hasSize(WRITES).isSorted();
  }

  @Test
  void theLastWriteToAnIdWins() {
    Thread adder = Thread.currentThread();
    // Every batch that may overtake the first is on its way once the adder has to wait.
    try (BulkWriter writer =
        writerWhoseFirstBatchAwaits(() -> adder.getState() != Thread.State.RUNNABLE)) {
      for (int i = 0; i < WRITES; i++) {
        writer.add(write("id-" + i % 10, "" + i), _ -> {});
      }
    }

    assertThat(stored).containsEntry("id-9", "" + (WRITES - 1));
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

  private BulkWriter writerWhoseFirstBatchAwaits(Callable<Boolean> condition) {
    return new BulkWriter(
        "shop",
        request -> {
          if (request.getWrites(0).getDocument().equals("0")) {
            await().atMost(Duration.ofMinutes(1)).until(condition);
          }
          return store(request);
        });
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
