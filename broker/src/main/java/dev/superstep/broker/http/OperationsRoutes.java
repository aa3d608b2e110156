package dev.superstep.broker.http;

import static dev.superstep.broker.http.JsonHandlers.onCollection;
import static dev.superstep.broker.http.JsonHandlers.onNode;

import dev.superstep.broker.cluster.Operations;
import dev.superstep.v1.DrainNodeRequest;
import dev.superstep.v1.RemoveNodeRequest;
import dev.superstep.v1.SetReplicasRequest;

/** The HTTP form of {@code superstep.v1.OperationsService}. */
public final class OperationsRoutes {
  private OperationsRoutes() {}

  public static void add(HttpRoutes routes, Operations operations) {
    routes.add(
        "POST",
        "/v1/nodes/{}/drain",
        onNode(DrainNodeRequest.getDefaultInstance(), operations::drainNode));
    routes.add(
        "DELETE",
        "/v1/nodes/{}",
        onNode(RemoveNodeRequest.getDefaultInstance(), operations::removeNode));
    routes.add(
        "PUT",
        "/v1/collections/{}/replicas",
        onCollection(SetReplicasRequest.getDefaultInstance(), operations::setReplicas));
  }
}
