package dev.superstep.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.CollectionServiceGrpc;
import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.PutDocumentRequest;
import dev.superstep.v1.PutDocumentResponse;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.SearchServiceGrpc;
import dev.superstep.v1.WriteError;
import dev.superstep.v1.WriteResult;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SuperstepClientTest {
  private ScriptedBroker first;
  private ScriptedBroker second;
  private SuperstepClient client;

  @BeforeEach
  void start() throws IOException {
    first = new ScriptedBroker();
    second = new ScriptedBroker();
    client =
        SuperstepClient.builder(List.of(first.address(), second.address())).apiKey("k1").build();
  }

  @AfterEach
  void stop() throws InterruptedException {
    client.close();
    first.close();
    second.close();
  }

  @Test
  void repeatsAWriteOnAnotherBrokerUnderTheSameId() {
    AtomicInteger calls = new AtomicInteger();
    both(
        DocumentServiceGrpc.getPutDocumentMethod(),
        _ -> {
          if (calls.incrementAndGet() < 3) {
            throw Status.UNAVAILABLE.asRuntimeException();
          }
          return PutDocumentResponse.newBuilder().setVersion(1).build();
        });

    assertThat(client.put("shop", "1", "{}").getVersion()).isEqualTo(1);

    assertThat(first.requests).isNotEmpty();
    assertThat(second.requests).isNotEmpty();
    assertThat(Set.copyOf(requests()))
        .singleElement()
        .matches(request -> !((PutDocumentRequest) request).getWriteId().isEmpty());
    assertThat(first.keys).containsOnly("Bearer k1");
  }

  @Test
  void readsCarryTheFurthestWriteOfEachShard() {
    Iterator<String> tokens = List.of("u:0:7", "u:1:3", "u:0:5").iterator();
    both(
        DocumentServiceGrpc.getPutDocumentMethod(),
        _ -> PutDocumentResponse.newBuilder().setToken(tokens.next()).build());
    both(
        SearchServiceGrpc.getSearchMethod(),
        request -> SearchResponse.newBuilder().setCursor(request.getAfter()).build());
    for (int i = 0; i < 3; i++) {
      client.put("shop", "1", "{}");
    }

    assertThat(client.search("shop", "*").getCursor()).isEqualTo("u:0:7,u:1:3");
    assertThat(client.search("other", "*").getCursor()).isEmpty();
  }

  @Test
  void doesNotRepeatARefusal() {
    both(
        SearchServiceGrpc.getSearchMethod(),
        _ -> {
          throw Status.INVALID_ARGUMENT.withDescription("too many terms").asRuntimeException();
        });

    assertThatThrownBy(() -> client.search("shop", "*")).hasMessageContaining("too many terms");
    assertThat(requests()).hasSize(1);
  }

  @Test
  void doesNotRepeatADropThatMayHaveHappened() {
    both(
        CollectionServiceGrpc.getDropCollectionMethod(),
        _ -> {
          throw Status.UNAVAILABLE.asRuntimeException();
        });

    assertThatThrownBy(() -> client.dropCollection("shop")).hasMessageContaining("UNAVAILABLE");
    assertThat(requests()).hasSize(1);
  }

  @Test
  void repeatsABulkRequestUntilEveryWriteIsSettled() {
    Iterator<String> codes = List.of("UNAVAILABLE", "INVALID_ARGUMENT").iterator();
    both(
        DocumentServiceGrpc.getBulkMethod(),
        _ ->
            BulkResponse.newBuilder()
                .addResults(
                    WriteResult.newBuilder()
                        .setError(WriteError.newBuilder().setCode(codes.next())))
                .build());

    BulkResponse response = client.bulk(BulkRequest.getDefaultInstance());

    assertThat(response.getResults(0).getError().getCode()).isEqualTo("INVALID_ARGUMENT");
    assertThat(requests()).hasSize(2).containsOnly(requests().getFirst());
  }

  @Test
  void aWriteThatRunsOutOfTimeNamesWhatKeptItBack() {
    AtomicInteger calls = new AtomicInteger();
    var brokers =
        new Brokers(
            List.of(
                new Connection(
                    HostAndPort.fromString(first.address()),
                    InsecureChannelCredentials.create(),
                    new Metadata())),
            Duration.ofMillis(300));
    try (brokers) {
      assertThatThrownBy(
              () ->
                  brokers.call(
                      Retry.WRITE,
                      (_, options) -> {
                        throw calls.getAndIncrement() > 0 && options.getDeadline().isExpired()
                            ? Status.DEADLINE_EXCEEDED.asRuntimeException()
                            : Status.UNAVAILABLE
                                .withDescription("no majority")
                                .asRuntimeException();
                      }))
          .hasMessageContaining("no majority");
    }
  }

  @Test
  void goesRoundAStoppedBroker() throws InterruptedException {
    both(SearchServiceGrpc.getSearchMethod(), _ -> SearchResponse.newBuilder().setTotal(4).build());
    assertThat(client.search("shop", "*").getTotal()).isEqualTo(4);

    (first.requests.isEmpty() ? second : first).close();

    assertThat(client.search("shop", "*").getTotal()).isEqualTo(4);
  }

  @Test
  void namesEveryBrokerThatCannotBeReached() throws InterruptedException {
    List<String> addresses = List.of(first.address(), second.address());
    first.close();
    second.close();

    assertThatThrownBy(() -> client.put("shop", "1", "{}"))
        .hasMessageContaining("nothing listens at " + addresses.get(0))
        .hasMessageContaining("nothing listens at " + addresses.get(1));
  }

  @Test
  void refusesAnAddressThatIsAUrl() {
    assertThatThrownBy(() -> SuperstepClient.connect("http://127.0.0.1:7420"))
        .hasMessageContaining("HOST:PORT");
  }

  private <Q, A> void both(MethodDescriptor<Q, A> method, Function<Q, A> script) {
    first.answer(method, script);
    second.answer(method, script);
  }

  private List<Object> requests() {
    return Stream.concat(first.requests.stream(), second.requests.stream()).toList();
  }
}
