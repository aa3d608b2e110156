package dev.superstep.integration;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.PutDocumentRequest;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskReserveIT {
  @Test
  void aWriterHearsOfAFullDiskAsSuchAndNotAsALostMajority(@TempDir Path folder) throws Exception {
    try (TestCluster cluster =
        TestCluster.builder()
            .nodes(1)
            .eachNode(
                node ->
                    node.withReplication(node.replication().withDiskReserveBytes(Long.MAX_VALUE)))
            .start(folder)) {
      cluster.create("items", 1, 1, "body:text");
      PutDocumentRequest put =
          PutDocumentRequest.newBuilder()
              .setCollection("items")
              .setId("1")
              .setDocument("{}")
              .build();

      assertThatThrownBy(
              () -> DocumentServiceGrpc.newBlockingStub(cluster.channel(1)).putDocument(put))
          .hasMessageContainingAll("RESOURCE_EXHAUSTED", "disk", "full");
    }
  }
}
