package dev.superstep.broker.http;

import static dev.superstep.broker.http.JsonHandlers.json;

import dev.superstep.broker.writing.PinChanges;
import dev.superstep.v1.ListPinsRequest;
import dev.superstep.v1.PinRequest;
import dev.superstep.v1.UnpinRequest;

/** The HTTP form of {@code PinService}. */
public final class PinRoutes {
  private static final String PINS = "/v1/collections/{}/pins";
  private static final String PIN = PINS + "/{}";

  private PinRoutes() {}

  public static void add(HttpRoutes routes, PinChanges pins) {
    routes.add(
        "GET",
        PINS,
        json(
            (call, _) ->
                pins.list(ListPinsRequest.newBuilder().setCollection(call.collection()).build())));
    routes.add(
        "PUT",
        PIN,
        json(
            (call, caller) ->
                pins.pin(
                    PinRequest.newBuilder()
                        .setCollection(call.collection())
                        .addIds(call.arguments().getLast())
                        .build(),
                    caller)));
    routes.add(
        "DELETE",
        PIN,
        json(
            (call, _) ->
                pins.unpin(
                    UnpinRequest.newBuilder()
                        .setCollection(call.collection())
                        .addIds(call.arguments().getLast())
                        .build())));
  }
}
