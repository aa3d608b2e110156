package dev.superstep.broker.http;

import static dev.superstep.broker.http.JsonHandlers.onCollection;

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
        onCollection(ClickRequest.getDefaultInstance(), clicks::click));
    for (String method : List.of("POST", "GET")) {
      routes.add(
          method,
          "/v1/collections/{}/related",
          onCollection(RelatedRequest.getDefaultInstance(), clicks::related));
    }
  }
}
