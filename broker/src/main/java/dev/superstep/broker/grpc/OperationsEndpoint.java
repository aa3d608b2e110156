package dev.superstep.broker.grpc;

import dev.superstep.broker.cluster.Operations;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.DrainNodeRequest;
import dev.superstep.v1.OperationsServiceGrpc;
import dev.superstep.v1.RemoveNodeRequest;
import dev.superstep.v1.SetReplicasRequest;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.OperationsService}. */
public final class OperationsEndpoint extends OperationsServiceGrpc.OperationsServiceImplBase {
  private final Operations operations;

  public OperationsEndpoint(Operations operations) {
    this.operations = operations;
  }

  @Override
  public void drainNode(DrainNodeRequest request, StreamObserver<ClusterStatus> observer) {
    Calls.answer(observer, _ -> operations.drainNode(request));
  }

  @Override
  public void removeNode(RemoveNodeRequest request, StreamObserver<ClusterStatus> observer) {
    Calls.answer(observer, _ -> operations.removeNode(request));
  }

  @Override
  public void setReplicas(SetReplicasRequest request, StreamObserver<ClusterStatus> observer) {
    Calls.answer(observer, _ -> operations.setReplicas(request));
  }
}
