package dev.superstep.broker.http;

import dev.superstep.broker.clicks.Clicks;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.RelatedRequest;
import java.util.List;

/** The routes of click-through. */
public final class ClickRoutes {
  private ClickRoutes() {}

  public static void add(HttpRoutes routes, Clicks clicks) {
    routes.add(
        "POST",
        "/v1/collections/{}/clicks",
        ApiRoutes.json(
            (call, caller) ->
                clicks.click(
                    call.read(ClickRequest.newBuilder()).setCollection(call.collection()).build(),
                    caller)));
    for (String method : List.of("POST", "GET")) {
      routes.add(
          method,
          "/v1/collections/{}/related",
          ApiRoutes.json(
              (call, caller) ->
                  clicks.related(
                      call.read(RelatedRequest.newBuilder())
                          .setCollection(call.collection())
                          .build(),
                      caller)));
    }
  }
}
