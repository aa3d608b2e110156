package dev.superstep.integration.upgrade;

import static dev.superstep.integration.TestCluster.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.superstep.broker.Broker;
import dev.superstep.broker.BrokerSettings;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.client.SuperstepClient;
import dev.superstep.integration.TestCluster;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.Hit;
import dev.superstep.v1.PutDocumentRequest;
import dev.superstep.v1.RelatedRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens a node's folder and a backup that earlier code wrote. A change of format adds a folder
 * under {@code released/}, and the folders that are there are never rewritten.
 *
 * <p>Both hold the collection "shop". The node was stopped once in good order and later killed, so
 * the shard and the catalog each have a snapshot and a log that goes on from it.
 *
 * <ul>
 *   <li>In the snapshots: the schema and one synonym rule; puts of sofa, lamp (write id
 *       "first-lamp"), rug, stool and vase; a patch of lamp; a delete of vase; clicks on sofa for
 *       "settee" (write id "first-click") and "settee comfy", and on lamp for "bright".
 *   <li>In the logs alone: a second rule and a pin; puts of table (write id "first-table") and
 *       crate; a patch of stool; a delete of rug, and of crate by a query; clicks on sofa for
 *       "settee" and on table for "bistro".
 * </ul>
 */
class ReleasedDataIT {
  private static final String SHOP = "shop";
  private static final String FIRST_LAMP =
      json("{'title':'Reading lamp','kind':'light','price':35}");
  private static final Map<String, String> DOCUMENTS =
      Map.of(
          "sofa",
          json(
              "{'title':'Green sofa with wooden legs','kind':'seat','stock':9007199254740993,"
                  + "'price':420.5,'added':'2024-03-01','sale':true}"),
          "lamp",
          json("{'title':'Reading lamp','kind':'light','price':30}"),
          "stool",
          json("{'title':'Wooden stool','price':20}"),
          "table",
          json("{'title':'Café table, größe M 🌱','kind':'table','price':150,'colour':'white'}"));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = "data-folder-1")
  void anOldDataFolderServesAllThatWasWrittenToIt(String name) throws Exception {
    Path data = Samples.copy(name, folder.resolve(name));
    assertThat(SearchNode.check(data).findings()).isNotEmpty().noneMatch(found -> found.damaged());

    ClusterLayout layout = ClusterLayout.onFreePorts(1, 1);
    int port = layout.grpcPort("node-1");
    try (SearchNode node = SearchNode.start(NodeSettings.of("node-1", data, port))) {
      // Until then the catalog lists the node at the port that it had when the sample was made.
      await().atMost(PATIENCE).until(node::ready);
      List<String> nodes = List.of(ClusterLayout.HOST + ":" + port);
      try (Broker broker =
              Broker.start(BrokerSettings.builder(nodes).grpcPort(0).httpPort(0).build());
          SuperstepClient client =
              SuperstepClient.connect(ClusterLayout.HOST + ":" + broker.grpcPort())) {
        await().atMost(PATIENCE).until(broker::ready);
        assertIsTheShop(client);
        assertThat(client.pins(SHOP)).containsExactly("sofa");
        assertThat(client.get(SHOP, "lamp").getVersion()).isEqualTo(2);
        assertThat(client.get(SHOP, "stool").getVersion()).isEqualTo(2);

        repeatWritesThatWereApplied(client);
        assertIsTheShop(client);
        assertThat(client.put(SHOP, "lamp", "{}").getVersion()).isEqualTo(3);
      }
    }
    assertThat(SearchNode.check(data).isSound()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = "backup-1")
  void anOldBackupRestores(String name) throws Exception {
    try (TestCluster cluster = TestCluster.builder().start(folder)) {
      assertThat(
              cluster.command(
                  "restore",
                  SHOP,
                  Samples.copy(name, folder.resolve(name)).toString(),
                  "--shards",
                  "2"))
          .contains("4 documents");

      assertIsTheShop(cluster.client());
    }
  }

  private static void repeatWritesThatWereApplied(SuperstepClient client) {
    Map<String, String> puts = Map.of("lamp", FIRST_LAMP, "table", DOCUMENTS.get("table"));
    puts.forEach(
        (id, document) -> {
          PutDocumentRequest.Builder put =
              PutDocumentRequest.newBuilder().setCollection(SHOP).setId(id).setDocument(document);
          assertThat(client.put(put.setWriteId("first-" + id).build()).getVersion()).isEqualTo(1);
        });
    client.click(
        ClickRequest.newBuilder()
            .setCollection(SHOP)
            .setQuery("settee")
            .setId("sofa")
            .setWriteId("first-click")
            .build());
  }

  private static void assertIsTheShop(SuperstepClient client) {
    Map<String, String> documents = new TreeMap<>();
    client.export(
        ExportRequest.newBuilder().setCollection(SHOP).build(),
        exported -> documents.put(exported.getId(), exported.getDocument()));
    assertThat(documents).isEqualTo(DOCUMENTS);
    assertThat(client.synonyms(SHOP)).containsExactly("sofa, couch", "lamp, lantern");

    Map.of(
            "couch lantern", List.of("sofa", "lamp"),
            "\"wooden leg\"", List.of("sofa"),
            "café", List.of("table"),
            "kind:seat", List.of("sofa"),
            "price:[20 TO 35}", List.of("stool", "lamp"),
            "+stock:9007199254740993 +added:2024-03-01 +sale:true", List.of("sofa"),
            "rug vase crate", List.<String>of())
        .forEach(
            (query, ids) ->
                assertThat(client.search(SHOP, query).getHitsList())
                    .as(query)
                    .extracting(Hit::getId)
                    .containsExactlyInAnyOrderElementsOf(ids));

    RelatedRequest.Builder related = RelatedRequest.newBuilder().setCollection(SHOP);
    assertThat(client.related(related.setQuery("settee comfy bright bistro").build()).getHitsList())
        .extracting(Hit::getId, Hit::getScore)
        .containsExactly(tuple("sofa", 4f), tuple("lamp", 1f), tuple("table", 1f));
  }

  private static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }
}
