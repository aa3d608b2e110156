package dev.superstep.broker.cluster;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Statuses;
import dev.superstep.proto.internal.NodeServiceGrpc;
import dev.superstep.proto.internal.NodeStatus;
import dev.superstep.proto.internal.SetSolverThreadsRequest;
import dev.superstep.v1.SetThreadsRequest;
import dev.superstep.v1.SetThreadsResponse;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Passes an operator's change of the thread count on to a node. */
public final class SolverThreads {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Cluster cluster;
  private final Executor workers;

  public SolverThreads(Cluster cluster, Executor workers) {
    this.cluster = cluster;
    this.workers = workers;
  }

  public CompletableFuture<SetThreadsResponse> set(SetThreadsRequest request) {
    return CompletableFuture.supplyAsync(() -> call(request), workers);
  }

  private SetThreadsResponse call(SetThreadsRequest request) {
    String name = SuperstepException.quote(request.getNode());
    NodeConnection node = cluster.node(request.getNode());
    if (node == null) {
      throw new SuperstepException(Code.NOT_FOUND, "the cluster has no node " + name);
    }
    try {
      NodeStatus status =
          NodeServiceGrpc.newBlockingStub(node.channel())
              .withDeadlineAfter(TIMEOUT)
              .setSolverThreads(
                  SetSolverThreadsRequest.newBuilder().setThreads(request.getThreads()).build());
      return SetThreadsResponse.newBuilder()
          .setNode(status.getNode())
          .setThreads(status.getSolverThreads())
          .build();
    } catch (StatusRuntimeException e) {
      throw new SuperstepException(
          Statuses.fromThrowable(e).code(), "node " + name + ": " + NodeConnection.problem(e), e);
    }
  }
}
