package dev.superstep.broker.http;

import static dev.superstep.broker.http.JsonHandlers.json;
import static dev.superstep.broker.http.JsonHandlers.onCollection;
import static dev.superstep.broker.http.JsonHandlers.onNode;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.broker.cluster.Exports;
import dev.superstep.broker.cluster.Limits;
import dev.superstep.broker.cluster.SolverThreads;
import dev.superstep.broker.cluster.StatusReports;
import dev.superstep.broker.ranking.DocumentFetcher;
import dev.superstep.broker.ranking.RouteReports;
import dev.superstep.broker.ranking.Searches;
import dev.superstep.broker.writing.CollectionChanges;
import dev.superstep.broker.writing.Writes;
import dev.superstep.common.document.DocumentLimits;
import dev.superstep.common.document.DocumentValidator;
import dev.superstep.common.server.PrometheusText;
import dev.superstep.v1.AddFieldsRequest;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.CompleteRequest;
import dev.superstep.v1.CreateCollectionRequest;
import dev.superstep.v1.DeleteByQueryRequest;
import dev.superstep.v1.DeleteDocumentRequest;
import dev.superstep.v1.DropCollectionRequest;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.GetCollectionRequest;
import dev.superstep.v1.GetDocumentRequest;
import dev.superstep.v1.GetStatusRequest;
import dev.superstep.v1.GetSynonymsRequest;
import dev.superstep.v1.PutDocumentRequest;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.SetSynonymsRequest;
import dev.superstep.v1.SetThreadsRequest;
import dev.superstep.v1.UpdateDocumentRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/** The routes of the HTTP API. Each fills a request message and calls what gRPC would call. */
public final class ApiRoutes {
  private static final String COLLECTION = "/v1/collections/{}";
  private static final String DOCUMENTS = COLLECTION + "/documents";
  private static final String DOCUMENT = DOCUMENTS + "/{}";

  /** Leaves room for white space, so that the validator is the one to state a document's limit. */
  private static final int MAX_DOCUMENT_BODY = 2 * DocumentLimits.MAX_BYTES;

  private ApiRoutes() {}

  public static void addSearch(HttpRoutes routes, Searches searches, RouteReports reports) {
    HttpReply overloaded = HttpReply.error(searches.refusal()).encoded();
    for (String method : List.of("POST", "GET")) {
      routes.add(
          method,
          COLLECTION + "/search",
          Limits.MAX_REQUEST_BYTES,
          () -> searches.refusesUnread() ? overloaded : null,
          onCollection(SearchRequest.getDefaultInstance(), searches::search));
      routes.add(
          method,
          COLLECTION + "/route",
          onCollection(SearchRequest.getDefaultInstance(), reports::route));
      routes.add(
          method,
          COLLECTION + "/complete",
          onCollection(CompleteRequest.getDefaultInstance(), searches::complete));
    }
  }

  public static void addDocuments(
      HttpRoutes routes,
      Writes writes,
      DocumentFetcher fetcher,
      Exports exports,
      Executor workers) {
    routes.add(
        "PUT",
        DOCUMENT,
        MAX_DOCUMENT_BODY,
        json(
            (call, caller) ->
                writes.put(
                    call.readParameters(PutDocumentRequest.newBuilder())
                        .setCollection(call.collection())
                        .setId(id(call))
                        .setDocumentBytes(JsonLines.document(call.body()))
                        .build(),
                    caller)));
    routes.add(
        "GET",
        DOCUMENT,
        json(
            (call, caller) ->
                fetcher.get(
                    call.read(GetDocumentRequest.newBuilder())
                        .setCollection(call.collection())
                        .setId(id(call))
                        .build(),
                    caller)));
    routes.add(
        "PATCH",
        DOCUMENT,
        MAX_DOCUMENT_BODY,
        json(
            (call, caller) ->
                writes.update(
                    call.readParameters(UpdateDocumentRequest.newBuilder())
                        .setCollection(call.collection())
                        .setId(id(call))
                        .setPatchBytes(JsonLines.document(call.body()))
                        .build(),
                    caller)));
    routes.add(
        "DELETE",
        DOCUMENT,
        json(
            (call, caller) ->
                writes.delete(
                    call.read(DeleteDocumentRequest.newBuilder())
                        .setCollection(call.collection())
                        .setId(id(call))
                        .build(),
                    caller)));
    routes.add(
        "POST",
        COLLECTION + "/delete-by-query",
        onCollection(DeleteByQueryRequest.getDefaultInstance(), writes::deleteByQuery));
    routes.add(
        "POST",
        DOCUMENTS,
        Limits.MAX_BATCH_BYTES,
        call -> completedFuture(call).thenComposeAsync(_ -> bulk(call, writes), workers));
    routes.add("GET", DOCUMENTS, call -> completedFuture(export(call, exports)));
  }

  private static String id(HttpCall call) {
    String id = call.arguments().get(1);
    DocumentValidator.checkId(id);
    return id;
  }

  private static CompletableFuture<HttpReply> bulk(HttpCall call, Writes writes) {
    BulkRequest.Builder request =
        call.readParameters(BulkRequest.newBuilder()).setCollection(call.collection());
    JsonLines lines = new JsonLines(call.body(), request);
    return writes.bulk(request.build(), call.caller()).thenApply(lines::reply);
  }

  private static HttpReply export(HttpCall call, Exports exports) {
    ExportRequest request =
        call.read(ExportRequest.newBuilder()).setCollection(call.collection()).build();
    return HttpReply.stream(
        JsonLines.CONTENT_TYPE,
        out -> exports.export(request, call.caller(), part -> JsonLines.write(part, out)));
  }

  public static void addCollections(HttpRoutes routes, CollectionChanges collections) {
    routes.add("GET", "/v1/collections", json((_, _) -> collections.list()));
    routes.add(
        "PUT",
        COLLECTION,
        onCollection(CreateCollectionRequest.getDefaultInstance(), collections::create));
    routes.add(
        "GET",
        COLLECTION,
        onCollection(GetCollectionRequest.getDefaultInstance(), collections::get));
    routes.add(
        "PATCH",
        COLLECTION,
        onCollection(AddFieldsRequest.getDefaultInstance(), collections::addFields));
    routes.add(
        "DELETE",
        COLLECTION,
        onCollection(DropCollectionRequest.getDefaultInstance(), collections::drop));
    routes.add(
        "PUT",
        COLLECTION + "/synonyms",
        onCollection(SetSynonymsRequest.getDefaultInstance(), collections::setSynonyms));
    routes.add(
        "GET",
        COLLECTION + "/synonyms",
        onCollection(GetSynonymsRequest.getDefaultInstance(), collections::getSynonyms));
  }

  public static void addThreads(HttpRoutes routes, SolverThreads threads) {
    routes.add(
        "PUT",
        "/v1/nodes/{}/threads",
        onNode(SetThreadsRequest.getDefaultInstance(), threads::set));
  }

  public static void addMonitoring(
      HttpRoutes routes, StatusReports status, MetricRegistry metrics, BooleanSupplier ready) {
    routes.add(
        "GET",
        "/v1/status",
        json((call, _) -> status.status(call.read(GetStatusRequest.newBuilder()).build())));
    routes.add(
        "GET",
        "/metrics",
        _ ->
            completedFuture(
                HttpReply.bytes(
                    200,
                    PrometheusText.CONTENT_TYPE,
                    PrometheusText.render(metrics).getBytes(UTF_8))));
    routes.add("GET", "/healthz", _ -> completedFuture(HttpReply.text(200, "ok\n")));
    routes.add(
        "GET",
        "/readyz",
        _ ->
            completedFuture(
                ready.getAsBoolean()
                    ? HttpReply.text(200, "ready\n")
                    : HttpReply.text(503, "not ready\n")));
  }
}
