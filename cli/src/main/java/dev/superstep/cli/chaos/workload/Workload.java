package dev.superstep.cli.chaos.workload;

import static dev.superstep.cli.chaos.workload.Documents.COLLECTION;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.cli.chaos.history.History;
import dev.superstep.cli.chaos.history.ReplicaImage;
import dev.superstep.cli.chaos.history.State;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.ExportResponse;
import dev.superstep.v1.ExportedDocument;
import dev.superstep.v1.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Concurrent writers and readers, from creating their collection to reading what is left. */
public final class Workload implements AutoCloseable {
  private static final int OWNERS = 3;
  private static final int CONTENDERS = 3;
  private static final int CENSUS_TAKERS = 2;

  private final List<BrokerLink> brokers;
  private final List<CompletableFuture<Void>> clients = new ArrayList<>();
  private final Recorder recorder;
  private final SplittableRandom random;
  private final Duration pause;
  private volatile boolean running = true;

  /** Creates the collection and starts the clients, each resting {@code pause} between steps. */
  public Workload(List<BrokerLink> brokers, long seed, Duration pause) {
    this.brokers = brokers;
    this.pause = pause;
    random = new SplittableRandom(seed);
    brokers.getFirst().collections().createCollection(Documents.collection());
    String token = writeCensus(brokers.getFirst());
    recorder = new Recorder();
    start(OWNERS, Client::writeAndReadOwn);
    start(CONTENDERS, Client::contend);
    start(CENSUS_TAKERS, client -> client.takeCensus(token));
  }

  private static String writeCensus(BrokerLink broker) {
    BulkRequest.Builder request = BulkRequest.newBuilder().setCollection(COLLECTION);
    for (int i = 1; i <= Client.CENSUS_SIZE; i++) {
      String json = Documents.json(Client.CENSUS_KEY, i);
      request.addWrites(Write.newBuilder().setId(Client.CENSUS_KEY + i).setDocument(json));
    }
    BulkResponse answer = broker.patientDocuments().bulk(request.build());
    if (answer.getWritten() != Client.CENSUS_SIZE) {
      throw new SuperstepException(Code.UNAVAILABLE, "the first writes failed: " + answer);
    }
    return answer.getToken();
  }

  private void start(int count, Consumer<Client> step) {
    for (int i = 0; i < count; i++) {
      Client client = new Client(clients.size(), brokers, recorder, random.split(), () -> running);
      Runnable loop =
          () -> {
            while (running) {
              step.accept(client);
              Uninterruptibles.sleepUninterruptibly(pause);
            }
          };
      clients.add(CompletableFuture.runAsync(loop, Thread::startVirtualThread));
    }
  }

  /** Nanoseconds since the clients started. */
  public long now() {
    return recorder.now();
  }

  public List<Call> calls() {
    return List.copyOf(recorder.calls);
  }

  /** Stops the clients and waits for their last calls. */
  @Override
  public void close() {
    running = false;
    clients.forEach(CompletableFuture::join);
  }

  /** What the clients saw, with what the cluster and each of the given nodes hold now. */
  public History history(Map<String, Address> nodes) {
    List<ReplicaImage> replicas = new ArrayList<>();
    nodes.forEach((node, address) -> replicas.addAll(ReplicaReader.read(node, address)));
    return new History(
        List.copyOf(recorder.operations), List.copyOf(recorder.censuses), survivors(), replicas);
  }

  private Map<String, State> survivors() {
    ExportRequest request =
        ExportRequest.newBuilder().setCollection(COLLECTION).setConsistency("strict").build();
    Map<String, State> survivors = new HashMap<>();
    Iterator<ExportResponse> parts = brokers.getFirst().patientDocuments().export(request);
    while (parts.hasNext()) {
      for (ExportedDocument document : parts.next().getDocumentsList()) {
        String id = document.getId();
        if (!id.startsWith(Client.CENSUS_KEY)) {
          survivors.put(id, Documents.state(id, document.getDocument(), document.getVersion()));
        }
      }
    }
    return survivors;
  }
}
