package dev.superstep.broker.ranking;

import static dev.superstep.common.error.SuperstepException.quote;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.UnsafeByteOperations;
import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.Limits;
import dev.superstep.broker.cluster.ReadScope;
import dev.superstep.broker.cluster.ShardReader;
import dev.superstep.common.document.DocumentValidator;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.common.wire.SearchCodec;
import dev.superstep.proto.internal.FetchCall;
import dev.superstep.proto.internal.ReadCall;
import dev.superstep.v1.GetDocumentRequest;
import dev.superstep.v1.GetDocumentResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Brings stored documents from the nodes, for the hits of a search and for a get. */
public final class DocumentFetcher {
  /** This many of the largest documents still fit one message. */
  private static final int FIRST_CALL_IDS = 24;

  private static final int LATER_CALL_BYTES = 4 << 20;
  private static final int MAX_CALL_IDS = 500;

  private final ShardReader reader;

  public DocumentFetcher(ShardReader reader) {
    this.reader = reader;
  }

  /** The current version of one document, or NOT_FOUND. */
  public CompletableFuture<GetDocumentResponse> get(GetDocumentRequest request, Caller caller) {
    String id = request.getId();
    DocumentValidator.checkId(id);
    return reader
        .open(request.getCollection(), request.getConsistency(), request.getAfter(), caller)
        .thenCompose(
            scope -> {
              int shard = scope.collection().shardOf(id);
              return current(
                  scope, shard, ShardReader.anyOrder(scope.collection(), shard), List.of(id));
            })
        .thenApply(
            found -> {
              if (found.isEmpty()) {
                throw new SuperstepException(
                    Code.NOT_FOUND,
                    "no document "
                        + quote(id)
                        + " in collection "
                        + quote(request.getCollection()));
              }
              return GetDocumentResponse.newBuilder()
                  .setId(id)
                  .setVersion(found.getFirst().version())
                  .setDocumentBytes(UnsafeByteOperations.unsafeWrap(found.getFirst().source()))
                  .build();
            });
  }

  /**
   * The documents of one shard's hits, in any order. One that has been deleted since is left out,
   * and one that has been replaced may come in its new version: compare sequences.
   */
  CompletableFuture<List<StoredDocument>> fetch(
      ReadScope scope, int shard, List<String> order, List<Hit> hits) {
    List<String> ids = new ArrayList<>(hits.size());
    hits.forEach(hit -> ids.add(hit.id()));
    return current(scope, shard, order, ids);
  }

  /** The documents that now have these ids, from the first replica in the order that answers. */
  public CompletableFuture<List<StoredDocument>> current(
      ReadScope scope, int shard, List<String> order, List<String> ids) {
    return new Fetch(scope, shard, order, ids).next(0, FIRST_CALL_IDS);
  }

  /** Fetches a long page in several calls, sized by the documents seen so far. */
  private final class Fetch {
    private final ReadScope scope;
    private final int shard;
    private final List<String> order;
    private final List<String> ids;
    private final List<StoredDocument> found = new ArrayList<>();
    private long bytes;
    private int largest = 1;

    Fetch(ReadScope scope, int shard, List<String> order, List<String> ids) {
      this.scope = scope;
      this.shard = shard;
      this.order = order;
      this.ids = ids;
    }

    CompletableFuture<List<StoredDocument>> next(int start, int count) {
      int end = Math.min(ids.size(), start + count);
      ReadCall.Builder call =
          ReadCall.newBuilder().setFetch(FetchCall.newBuilder().addAllIds(ids.subList(start, end)));
      return reader
          .read(scope, shard, order, call)
          .thenCompose(
              answer -> {
                for (var message : answer.reply().getFetch().getDocumentsList()) {
                  StoredDocument document = SearchCodec.decode(message);
                  found.add(document);
                  bytes += document.source().length;
                  largest = Math.max(largest, document.source().length);
                }
                Limits.checkPageBytes(bytes);
                return end == ids.size()
                    ? completedFuture(found)
                    : next(end, Math.clamp(LATER_CALL_BYTES / largest, 1, MAX_CALL_IDS));
              });
    }
  }
}
