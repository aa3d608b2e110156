package dev.superstep.broker.grpc;

import dev.superstep.broker.cluster.SolverThreads;
import dev.superstep.broker.cluster.StatusReports;
import dev.superstep.v1.ClusterServiceGrpc;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.GetStatusRequest;
import dev.superstep.v1.SetThreadsRequest;
import dev.superstep.v1.SetThreadsResponse;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.ClusterService}. */
public final class ClusterEndpoint extends ClusterServiceGrpc.ClusterServiceImplBase {
  private final StatusReports status;
  private final SolverThreads threads;

  public ClusterEndpoint(StatusReports status, SolverThreads threads) {
    this.status = status;
    this.threads = threads;
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<ClusterStatus> observer) {
    Calls.answer(observer, _ -> status.status(request));
  }

  @Override
  public void setThreads(SetThreadsRequest request, StreamObserver<SetThreadsResponse> observer) {
    Calls.answer(observer, _ -> threads.set(request));
  }
}
