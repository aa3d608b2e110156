package dev.superstep.integration.api;

import static com.google.protobuf.ByteString.copyFromUtf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.superstep.client.SuperstepClient;
import dev.superstep.common.server.GrpcChannels;
import dev.superstep.common.server.Security;
import dev.superstep.common.testing.Seeds;
import dev.superstep.integration.TestCluster;
import dev.superstep.proto.internal.NodeServiceGrpc;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteBatchMessage;
import dev.superstep.proto.internal.WriteRequest;
import dev.superstep.v1.AddFieldsRequest;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.DeleteByQueryRequest;
import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.FieldDefinition;
import dev.superstep.v1.PutDocumentRequest;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.Write;
import dev.superstep.v1.WriteResult;
import io.grpc.ManagedChannel;
import io.grpc.stub.BlockingClientCall;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A request that is sent again with its write id gets its first answer, as the schema grows. */
class RetriedWritesIT {
  private static TestCluster cluster;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster = TestCluster.builder().brokers(2).start(folder);
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @Test
  void aPutThatANewFieldWouldRefuseIsStillReportedAsWritten() {
    create("single", "store");
    PutDocumentRequest put = put("single", "{\"n\": \"many\"}");
    cluster.client().put(put);
    declare("single", "n");

    assertThat(cluster.client(2).put(put).getVersion()).isEqualTo(1);
    assertThatThrownBy(() -> cluster.client(2).put(put.toBuilder().setWriteId("new").build()))
        .hasMessageContainingAll("INVALID_ARGUMENT", "many");
    assertThat(versions("single")).isEqualTo(Map.of("a", 1L));
  }

  @Test
  void aRefusedPutStaysRefusedUnderItsWriteId() {
    create("closed", "reject");
    PutDocumentRequest put = put("closed", "{\"n\": 1}");
    assertThatThrownBy(() -> cluster.client().put(put)).hasMessageContaining("unknown field \"n\"");
    declare("closed", "n");

    assertThatThrownBy(() -> cluster.client(2).put(put))
        .hasMessageContainingAll("INVALID_ARGUMENT", "writeId");
    assertThat(cluster.client(2).put(put.toBuilder().setWriteId("new").build()).getVersion())
        .isEqualTo(1);
  }

  @Test
  void aDeleteByQueryThatANewFieldWouldRefuseKeepsItsAnswer() {
    create("query", "store");
    for (int id = 0; id < 6; id++) {
      cluster.client().put("query", "d" + id, "{\"body\": \"many\"}");
    }
    DeleteByQueryRequest delete =
        DeleteByQueryRequest.newBuilder()
            .setCollection("query")
            .setQuery("many~1 " + "abcdefghij".replaceAll("[a-z]", "word$0~1 "))
            .setWriteId("once")
            .build();
    assertThat(cluster.client().deleteByQuery(delete).getDeleted()).isEqualTo(6);
    AddFieldsRequest.Builder fields = AddFieldsRequest.newBuilder().setCollection("query");
    for (int field = 0; field < 20; field++) {
      fields.putFields("text" + field, FieldDefinition.newBuilder().setType("text").build());
    }
    cluster.client().addFields(fields.build());

    assertThatThrownBy(
            () -> cluster.client(2).deleteByQuery(delete.toBuilder().setWriteId("new").build()))
        .hasMessageContaining("INVALID_ARGUMENT");
    assertThat(cluster.client(2).deleteByQuery(delete).getDeleted()).isEqualTo(6);
  }

  /** The batch, and its id, are those that the first release's broker made of this request. */
  @Test
  void aRequestThatTheFirstReleaseAppliedInPartIsRecognised() {
    cluster.create("released", 1, 1, "n:long");
    BulkRequest request =
        BulkRequest.newBuilder()
            .setCollection("released")
            .setWriteId("once")
            .addWrites(Write.newBuilder().setId("a").setDocument("{\"n\": \"many\"}"))
            .addWrites(Write.newBuilder().setId("b").setDocument("{\"n\": 1}"))
            .addWrites(Write.newBuilder().setId("c").setDelete(true))
            .build();
    WriteBatchMessage.Builder batch =
        WriteBatchMessage.newBuilder()
            .setBatchId("1e4b56e7c4a83e653d4665e02e8d9e32")
            .setSchemaJson("{\"fields\": {\"n\": \"long\"}}");
    batch.addMutationsBuilder().getPutBuilder().setId("b").setSource(copyFromUtf8("{\"n\": 1}"));
    batch.addMutationsBuilder().getDeleteBuilder().setId("c");
    String token = cluster.client().put("released", "c", "{}").getToken();
    String uid = token.substring(token.indexOf(',') + 1).replaceAll(":.*", "");
    ManagedChannel node =
        GrpcChannels.toNode("127.0.0.1", cluster.layout().grpcPort("node-1"), Security.NONE);
    try {
      NodeServiceGrpc.newBlockingStub(node)
          .write(
              WriteRequest.newBuilder()
                  .setShard(ShardKey.newBuilder().setCollectionUid(uid))
                  .addBatches(batch)
                  .build());
    } finally {
      node.shutdownNow();
    }
    cluster.client().put("released", "c", "{}");

    for (int broker = 1; broker <= 2; broker++) {
      assertThat(cluster.client(broker).bulk(request).getResultsList())
          .extracting(WriteResult::hasError, WriteResult::getVersion, WriteResult::getFound)
          .containsExactly(tuple(true, 0L, false), tuple(false, 1L, false), tuple(false, 0L, true));
    }
    assertThat(versions("released")).isEqualTo(Map.of("b", 1L, "c", 1L));
  }

  /** New fields make rows invalid under "store" and valid under "reject". */
  @Test
  void bulkRequestsAreAppliedOnceWhateverHappensBetweenTheirTries() {
    Seeds.run(RetriedWritesIT::retryRandomBulks);
  }

  private static void retryRandomBulks(Random random) throws Exception {
    Map<BulkRequest, BulkResponse> answered = new LinkedHashMap<>();
    for (String unknownFields : List.of("store", "reject")) {
      create(unknownFields, unknownFields);
      for (int field = 0; field < 3; field++) {
        for (int i = 0; i < 3; i++) {
          BulkRequest request = randomBulk(random, unknownFields, "request" + answered.size());
          answered.put(request, cluster.client().bulk(request));
        }
        declare(unknownFields, "n" + field);
      }
    }
    List<Map<String, Long>> before = List.of(versions("store"), versions("reject"));

    answered.forEach((request, first) -> assertSame(cluster.client(2).bulk(request), first));
    cluster.stop("node-1");
    cluster.start("node-1");
    cluster.awaitHealthy();
    BlockingClientCall<BulkRequest, BulkResponse> stream =
        DocumentServiceGrpc.newBlockingV2Stub(cluster.channel(1)).streamBulk();
    for (Map.Entry<BulkRequest, BulkResponse> first : answered.entrySet()) {
      stream.write(first.getKey());
      assertSame(stream.read(), first.getValue());
    }
    stream.halfClose();

    assertThat(List.of(versions("store"), versions("reject"))).isEqualTo(before);
  }

  /** Some rows are large, so that a shard's rows take several batches. */
  private static BulkRequest randomBulk(Random random, String collection, String writeId) {
    BulkRequest.Builder request =
        BulkRequest.newBuilder().setCollection(collection).setWriteId(writeId);
    for (int row = 0; row < 30; row++) {
      Write.Builder write = request.addWritesBuilder().setId("d" + random.nextInt(20));
      String json =
          "{\"n%d\": %s%s}"
              .formatted(
                  random.nextInt(4),
                  random.nextInt(3) == 0 ? "\"many\"" : "7",
                  " ".repeat(random.nextInt(5) == 0 ? 200_000 : 0));
      switch (random.nextInt(8)) {
        case 0 -> write.setDelete(true);
        case 1 -> write.setDocument("{broken");
        case 2, 3 -> write.setPatch(json);
        default -> write.setDocument(json);
      }
    }
    return request.build();
  }

  /** Only the wording of a refusal may differ. */
  private static void assertSame(BulkResponse retried, BulkResponse first) {
    assertThat(withoutMessages(retried)).isEqualTo(withoutMessages(first));
    assertThat(retried.getWritten()).isEqualTo(first.getWritten());
  }

  private static List<WriteResult> withoutMessages(BulkResponse response) {
    List<WriteResult> results = new ArrayList<>();
    for (WriteResult result : response.getResultsList()) {
      results.add(
          result.hasError()
              ? result.toBuilder().setError(result.getError().toBuilder().clearMessage()).build()
              : result);
    }
    return results;
  }

  private static PutDocumentRequest put(String collection, String document) {
    return PutDocumentRequest.newBuilder()
        .setCollection(collection)
        .setId("a")
        .setDocument(document)
        .setWriteId("once")
        .build();
  }

  private static void create(String name, String unknownFields) {
    cluster
        .client()
        .createCollection(
            TestCluster.collection(name, 2, 1, "body:text").toBuilder()
                .setUndeclaredFields(unknownFields)
                .build());
    cluster.awaitHealthy();
  }

  /** Adds a number field, and has both brokers know of it. */
  private static void declare(String collection, String field) {
    cluster
        .client()
        .addFields(
            AddFieldsRequest.newBuilder()
                .setCollection(collection)
                .putFields(field, FieldDefinition.newBuilder().setType("long").build())
                .build());
    cluster
        .client(2)
        .search(
            SearchRequest.newBuilder()
                .setCollection(collection)
                .setQuery("*")
                .setConsistency("strict")
                .build());
  }

  private static Map<String, Long> versions(String collection) {
    Map<String, Long> versions = new TreeMap<>();
    SuperstepClient client = cluster.client();
    client.export(
        ExportRequest.newBuilder().setCollection(collection).setConsistency("strict").build(),
        document -> versions.put(document.getId(), document.getVersion()));
    return versions;
  }
}
