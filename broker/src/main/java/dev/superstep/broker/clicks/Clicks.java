package dev.superstep.broker.clicks;

import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.CatalogClient;
import dev.superstep.broker.cluster.CollectionView;
import dev.superstep.broker.cluster.ShardReader;
import dev.superstep.broker.ranking.DocumentFetcher;
import dev.superstep.broker.ranking.Searches;
import dev.superstep.broker.writing.ShardWriters;
import dev.superstep.common.document.DocumentValidator;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.MutationMessage;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.ClickResponse;
import dev.superstep.v1.RelatedRequest;
import dev.superstep.v1.RelatedResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Records clicks, and answers {@code related}. */
public final class Clicks {
  private static final int MOST_TERMS = 32;
  private static final int DEFAULT_HITS = 10;
  private static final int MOST_HITS = 1000;

  private final CatalogClient catalog;
  private final ShardReader reader;
  private final ShardWriters writers;
  private final Searches searches;
  private final DocumentFetcher fetcher;

  public Clicks(
      CatalogClient catalog,
      ShardReader reader,
      ShardWriters writers,
      Searches searches,
      DocumentFetcher fetcher) {
    this.catalog = catalog;
    this.reader = reader;
    this.writers = writers;
    this.searches = searches;
    this.fetcher = fetcher;
  }

  public CompletableFuture<ClickResponse> click(ClickRequest request, Caller caller) {
    DocumentValidator.checkId(request.getId());
    return catalog
        .collection(request.getCollection(), 0)
        .thenCompose(
            collection ->
                writers.write(
                    collection,
                    List.of(mutation(collection, request)),
                    request.getWriteId(),
                    caller))
        .thenApply(
            written -> {
              written.throwIfFailed();
              return ClickResponse.newBuilder().setToken(written.token()).build();
            });
  }

  public CompletableFuture<RelatedResponse> related(RelatedRequest request, Caller caller) {
    int limit = request.hasLimit() ? request.getLimit() : DEFAULT_HITS;
    if (limit < 0 || limit > MOST_HITS) {
      throw SuperstepException.invalid(
          "\"limit\" must be from 0 to " + MOST_HITS + ", not " + limit);
    }
    return searches.admit(
        () ->
            reader
                .open(request.getCollection(), request.getConsistency(), request.getAfter(), caller)
                .thenCompose(
                    scope -> {
                      List<String> terms = terms(scope.collection(), request.getQuery());
                      return new RelatedRun(reader, fetcher, scope, terms, limit).start();
                    }));
  }

  private MutationMessage mutation(CollectionView collection, ClickRequest request) {
    List<String> terms = terms(collection, request.getQuery());
    if (terms.isEmpty()) {
      throw SuperstepException.invalid("a click needs a \"query\" with at least one word");
    }
    return MutationMessage.newBuilder()
        .setClick(MutationMessage.Click.newBuilder().addAllTerms(terms).setId(request.getId()))
        .build();
  }

  private List<String> terms(CollectionView collection, String query) {
    return searches.context(collection).terms(query).stream().limit(MOST_TERMS).toList();
  }
}
