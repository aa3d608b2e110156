package dev.superstep.node.service;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.catalog.CatalogView;
import dev.superstep.node.catalog.Controller;
import dev.superstep.node.catalog.Greetings;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.CatalogServiceGrpc;
import dev.superstep.proto.internal.CollectionEntry;
import dev.superstep.proto.internal.GetCatalogRequest;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.NodeStatus;
import dev.superstep.proto.internal.ReplicaStatus;
import dev.superstep.proto.internal.ShardPlacement;
import dev.superstep.proto.internal.WatchCatalogRequest;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Serves the catalog to brokers and to other nodes. */
public final class CatalogEndpoint extends CatalogServiceGrpc.CatalogServiceImplBase {
  private static final Duration START_PATIENCE = Duration.ofSeconds(20);
  private static final Duration DROP_PATIENCE = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(20);

  private final CatalogView view;
  private final Controller controller;
  private final Greetings greetings;
  private final StatusReports reports;
  private final Executor blocking;

  public CatalogEndpoint(
      CatalogView view,
      Controller controller,
      Greetings greetings,
      StatusReports reports,
      Executor blocking) {
    this.view = view;
    this.controller = controller;
    this.greetings = greetings;
    this.reports = reports;
    this.blocking = blocking;
  }

  @Override
  public void watch(WatchCatalogRequest request, StreamObserver<Catalog> caller) {
    Watcher watcher = new Watcher((ServerCallStreamObserver<Catalog>) caller);
    view.watch(watcher);
  }

  /** Sends the latest catalog whenever the caller can take one; a slow caller skips versions. */
  private final class Watcher implements Consumer<Catalog> {
    private final ServerCallStreamObserver<Catalog> caller;
    private long sentVersion;

    Watcher(ServerCallStreamObserver<Catalog> caller) {
      this.caller = caller;
      caller.setOnCancelHandler(() -> view.unwatch(this));
      caller.setOnReadyHandler(() -> accept(view.current()));
    }

    @Override
    public synchronized void accept(Catalog catalog) {
      if (catalog.getVersion() > sentVersion && caller.isReady()) {
        sentVersion = catalog.getVersion();
        caller.onNext(catalog);
      }
    }
  }

  @Override
  public void get(GetCatalogRequest request, StreamObserver<Catalog> caller) {
    Calls.answer(caller, blocking, () -> controller.read(request));
  }

  @Override
  public void change(CatalogChange change, StreamObserver<Catalog> caller) {
    Calls.answer(
        caller,
        blocking,
        () -> {
          Catalog catalog = controller.change(change);
          if (change.hasCreateCollection() && !change.getForwarded()) {
            awaitShards(change.getCreateCollection().getName());
          } else if (change.hasDropCollection() && !change.getForwarded()) {
            awaitNodes(catalog);
          }
          return catalog;
        });
  }

  /**
   * Waits, for a while, until the nodes that answer have acted on the catalog. Until then they
   * would acknowledge writes to a dropped collection, from a broker that has not heard of the drop
   * either.
   */
  private void awaitNodes(Catalog catalog) {
    long start = System.nanoTime();
    List<String> behind =
        catalog.getMembersList().stream().map(Member::getId).filter(greetings::isUp).toList();
    while (true) {
      List<CompletableFuture<NodeStatus>> statuses =
          behind.stream().map(node -> reports.of(node, Duration.ZERO)).toList();
      behind =
          statuses.stream()
              .flatMap(
                  status -> status.thenApply(Stream::of).exceptionally(_ -> Stream.of()).join())
              .filter(status -> status.getCatalogVersion() < catalog.getVersion())
              .map(NodeStatus::getNode)
              .toList();
      if (behind.isEmpty() || System.nanoTime() - start > DROP_PATIENCE.toNanos()) {
        return;
      }
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
  }

  /** Waits until every shard has a leader and, for a while, until all its replicas serve. */
  private void awaitShards(String name) {
    long start = System.nanoTime();
    while (true) {
      CollectionEntry collection = Catalogs.collection(view.current(), name);
      List<ReplicaStatus> copies = copiesOf(collection);
      long waited = System.nanoTime() - start;
      boolean led =
          copies.stream()
                  .filter(ReplicaStatus::getLeader)
                  .map(ReplicaStatus::getShard)
                  .distinct()
                  .count()
              == collection.getShardsCount();
      long expected = collection.getShardsList().stream().flatMap(this::nodesUp).count();
      boolean serving =
          copies.stream().filter(copy -> copy.getState() == ReplicaStatus.State.SERVING).count()
              >= expected;
      if (led && (serving || waited > START_PATIENCE.toNanos() / 10)) {
        return;
      }
      if (waited > START_PATIENCE.toNanos()) {
        throw new SuperstepException(
            Code.UNAVAILABLE,
            "the collection "
                + name
                + " is created, but too few of its nodes are up for it to take writes");
      }
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
  }

  private List<ReplicaStatus> copiesOf(CollectionEntry collection) {
    List<CompletableFuture<NodeStatus>> statuses =
        collection.getShardsList().stream()
            .flatMap(this::nodesUp)
            .distinct()
            .map(
                node ->
                    reports
                        .of(node, Duration.ZERO)
                        .exceptionally(_ -> NodeStatus.getDefaultInstance()))
            .toList();
    return statuses.stream()
        .flatMap(status -> status.join().getReplicasList().stream())
        .filter(copy -> copy.getShard().getCollectionUid().equals(collection.getUid()))
        .toList();
  }

  private Stream<String> nodesUp(ShardPlacement shard) {
    return Catalogs.servingNodes(shard.getPlacement()).stream().filter(greetings::isUp);
  }
}
