package dev.superstep.integration.memory;

import static dev.superstep.integration.TestCluster.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.superstep.integration.TestCluster;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.ClickServiceGrpc;
import dev.superstep.v1.RelatedRequest;
import dev.superstep.v1.SearchRequest;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Pages of the greatest size on a broker with a small heap, which exits if that runs out. */
@Timeout(240)
class LargePagesIT {
  private static final int DOCUMENT_BYTES = 512 << 10;
  private static final int FULL_PAGE = 64;
  private static final int DOCUMENTS = 140;

  @TempDir static Path folder;
  private static TestCluster cluster;

  @BeforeAll
  static void start() throws Exception {
    cluster = TestCluster.builder().asProcesses().brokerHeap("256m").start(folder);
    cluster.create("files", 4, 1, "size:keyword");
    String empty = "{\"size\":\"large\",\"data\":\"%s\"}";
    String large = empty.formatted("x".repeat(DOCUMENT_BYTES - empty.formatted("").length()));
    for (int id = 0; id < DOCUMENTS; id++) {
      cluster.client().put("files", "" + id, large);
    }
    cluster.client().put("files", "note", "{\"size\":\"small\"}");
    cluster
        .client()
        .click(ClickRequest.newBuilder().setCollection("files").setQuery("big").setId("0").build());
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @AfterEach
  void everythingIsGivenBack() {
    await().atMost(PATIENCE).until(() -> bytesHeld() == 0);
  }

  @Test
  void ofManyFullPagesAtOnceSomeAreAnsweredAndTheRestRefused() {
    List<CompletableFuture<String>> searches =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        LargePagesIT::outcomeOfAFullPage, Thread::startVirtualThread))
            .limit(16)
            .toList();

    assertThat(searches.stream().map(CompletableFuture::join))
        .contains("64 hits")
        .isSubsetOf("64 hits", "RESOURCE_EXHAUSTED");
  }

  @Test
  void answersThatAreNotReadHoldTheirMemoryAndOnlyLargePagesAreRefused() throws IOException {
    try (Socket _ = fullPageLeftUnread();
        Socket _ = fullPageLeftUnread()) {
      for (boolean partial : List.of(false, true)) {
        assertThatThrownBy(() -> hits(large(10).setAllowPartial(partial)))
            .hasMessageContainingAll("RESOURCE_EXHAUSTED", "large pages");
      }
      RelatedRequest related =
          RelatedRequest.newBuilder().setCollection("files").setQuery("big").build();
      assertThatThrownBy(
              () -> ClickServiceGrpc.newBlockingStub(cluster.channel(1)).related(related))
          .hasMessageContainingAll("RESOURCE_EXHAUSTED", "large pages");
      assertThat(hits(large(10).setQuery("size:small"))).isEqualTo(1);
    }

    everythingIsGivenBack();
    assertThat(hits(large(FULL_PAGE))).isEqualTo(FULL_PAGE);
  }

  @Test
  void aPageThatIsTooLargeByItselfIsNotToldToTryAgain() {
    for (int limit : List.of(FULL_PAGE + 1, DOCUMENTS)) {
      assertThatThrownBy(() -> hits(large(limit)))
          .hasMessageContainingAll("INVALID_ARGUMENT", "32 MB");
      everythingIsGivenBack();
    }
  }

  private static SearchRequest.Builder large(int limit) {
    return SearchRequest.newBuilder().setCollection("files").setQuery("size:large").setLimit(limit);
  }

  private static int hits(SearchRequest.Builder request) {
    return cluster
        .searches(1)
        .withMaxInboundMessageSize(64 << 20)
        .search(request.build())
        .getHitsCount();
  }

  private static String outcomeOfAFullPage() {
    try {
      return hits(large(FULL_PAGE)) + " hits";
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode().name();
    }
  }

  private static Socket fullPageLeftUnread() throws IOException {
    URI uri = cluster.http("/v1/collections/files/search?query=size:large&limit=" + FULL_PAGE);
    Socket socket = new Socket();
    socket.setReceiveBufferSize(4096);
    socket.connect(new InetSocketAddress(uri.getHost(), uri.getPort()));
    String request =
        "GET %s?%s HTTP/1.1\r\nHost: %s\r\n\r\n"
            .formatted(uri.getPath(), uri.getQuery(), uri.getAuthority());
    socket.getOutputStream().write(request.getBytes(UTF_8));
    assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 200");
    return socket;
  }

  private static double bytesHeld() throws IOException {
    try (InputStream metrics = cluster.http("/metrics").toURL().openStream()) {
      return new String(metrics.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith("superstep_broker_page_bytes_in_progress "))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
          .findFirst()
          .orElseThrow();
    }
  }
}
