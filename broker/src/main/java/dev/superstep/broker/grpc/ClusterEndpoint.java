package dev.superstep.broker.grpc;

import dev.superstep.broker.cluster.StatusReports;
import dev.superstep.v1.ClusterServiceGrpc;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.GetStatusRequest;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.ClusterService}. */
public final class ClusterEndpoint extends ClusterServiceGrpc.ClusterServiceImplBase {
  private final StatusReports status;

  public ClusterEndpoint(StatusReports status) {
    this.status = status;
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<ClusterStatus> observer) {
    Calls.answer(observer, _ -> status.status(request));
  }
}
