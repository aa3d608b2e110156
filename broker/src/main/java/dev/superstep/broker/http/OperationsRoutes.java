package dev.superstep.broker.http;

import static dev.superstep.broker.http.ApiRoutes.json;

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
        json(
            (call, _) ->
                operations.drainNode(
                    call.read(DrainNodeRequest.newBuilder())
                        .setNode(call.arguments().getFirst())
                        .build())));
    routes.add(
        "DELETE",
        "/v1/nodes/{}",
        json(
            (call, _) ->
                operations.removeNode(
                    call.read(RemoveNodeRequest.newBuilder())
                        .setNode(call.arguments().getFirst())
                        .build())));
    routes.add(
        "PUT",
        "/v1/collections/{}/replicas",
        json(
            (call, _) ->
                operations.setReplicas(
                    call.read(SetReplicasRequest.newBuilder())
                        .setCollection(call.collection())
                        .build())));
  }
}
