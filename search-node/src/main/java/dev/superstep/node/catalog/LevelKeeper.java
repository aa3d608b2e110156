package dev.superstep.node.catalog;

import dev.superstep.common.cluster.Levels;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.replication.Peers;
import dev.superstep.node.replication.ReplicaContext;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.LevelReport;
import dev.superstep.proto.internal.LevelReportRequest;
import dev.superstep.proto.internal.LevelServiceGrpc;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's part in raising the cluster's level: it reports what it and its brokers support and,
 * while it leads the catalog, gathers everyone's reports for {@code LevelEdits}.
 */
public final class LevelKeeper extends LevelServiceGrpc.LevelServiceImplBase {
  private static final Logger logger = LoggerFactory.getLogger(LevelKeeper.class);

  private final CatalogView view;
  private final Greetings greetings;
  private final Controller controller;
  private final WatchingBrokers brokers;
  private final ReplicaContext context;
  private long askAt = System.nanoTime();
  private int announcedLevel;

  public LevelKeeper(
      CatalogView view,
      Greetings greetings,
      Controller controller,
      WatchingBrokers brokers,
      ReplicaContext context) {
    this.view = view;
    this.greetings = greetings;
    this.controller = controller;
    this.brokers = brokers;
    this.context = context;
  }

  @Override
  public void report(LevelReportRequest request, StreamObserver<LevelReport> caller) {
    caller.onNext(
        brokers
            .report(greetings.interval().multipliedBy(3))
            .setNode(greetings.self())
            .setFolderLevel(context.folder().level())
            .build());
    caller.onCompleted();
  }

  /** The periodic work; call it often, from one thread. Blocks. */
  public void maintain() throws IOException {
    Catalog catalog = view.current();
    if (catalog.getVersion() == 0) {
      return;
    }
    if (announcedLevel != Levels.inUse(catalog)) {
      announcedLevel = Levels.inUse(catalog);
      logger.info("{}: the cluster is at level {}", greetings.self().getId(), announcedLevel);
    }
    // The view has done so already, unless the disk was full.
    if (context.folder().level() < Levels.required(catalog)) {
      context.folder().raiseLevel(Levels.required(catalog));
    }
    if (LevelEdits.mayRise(catalog) && controller.leads() && System.nanoTime() - askAt >= 0) {
      askAt = System.nanoTime() + greetings.interval().toNanos() / 2;
      tryToRaise(catalog);
    }
  }

  private void tryToRaise(Catalog catalog) {
    List<CompletableFuture<LevelReport>> asked =
        catalog.getMembersList().stream().map(member -> ask(member.getId())).toList();
    try {
      List<LevelReport> reports = asked.stream().map(Peers::await).toList();
      controller.amend(next -> LevelEdits.raise(next, reports));
    } catch (SuperstepException e) {
      logger.debug("the level cannot be raised yet", e);
    }
  }

  private CompletableFuture<LevelReport> ask(String node) {
    return context
        .peers()
        .call(
            node,
            LevelServiceGrpc.getReportMethod(),
            LevelReportRequest.getDefaultInstance(),
            greetings.interval().multipliedBy(2));
  }
}
