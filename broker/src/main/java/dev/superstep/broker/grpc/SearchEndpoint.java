package dev.superstep.broker.grpc;

import dev.superstep.broker.ranking.RouteReports;
import dev.superstep.broker.ranking.Searches;
import dev.superstep.v1.CompleteRequest;
import dev.superstep.v1.CompleteResponse;
import dev.superstep.v1.RouteResponse;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.SearchServiceGrpc;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.SearchService}. */
public final class SearchEndpoint extends SearchServiceGrpc.SearchServiceImplBase {
  private final Searches searches;
  private final RouteReports routes;

  public SearchEndpoint(Searches searches, RouteReports routes) {
    this.searches = searches;
    this.routes = routes;
  }

  @Override
  public void search(SearchRequest request, StreamObserver<SearchResponse> observer) {
    Calls.answer(observer, caller -> searches.search(request, caller));
  }

  @Override
  public void route(SearchRequest request, StreamObserver<RouteResponse> observer) {
    Calls.answer(observer, caller -> routes.route(request, caller));
  }

  @Override
  public void complete(CompleteRequest request, StreamObserver<CompleteResponse> observer) {
    Calls.answer(observer, caller -> searches.complete(request, caller));
  }
}
