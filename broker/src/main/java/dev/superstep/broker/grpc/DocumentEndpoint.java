package dev.superstep.broker.grpc;

import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.Exports;
import dev.superstep.broker.ranking.DocumentFetcher;
import dev.superstep.broker.writing.Writes;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.BulkRequest;
import dev.superstep.v1.BulkResponse;
import dev.superstep.v1.DeleteByQueryRequest;
import dev.superstep.v1.DeleteByQueryResponse;
import dev.superstep.v1.DeleteDocumentRequest;
import dev.superstep.v1.DeleteDocumentResponse;
import dev.superstep.v1.DocumentServiceGrpc;
import dev.superstep.v1.ExportRequest;
import dev.superstep.v1.ExportResponse;
import dev.superstep.v1.GetDocumentRequest;
import dev.superstep.v1.GetDocumentResponse;
import dev.superstep.v1.PutDocumentRequest;
import dev.superstep.v1.PutDocumentResponse;
import dev.superstep.v1.UpdateDocumentRequest;
import dev.superstep.v1.UpdateDocumentResponse;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;

/** Serves {@code superstep.v1.DocumentService}. */
public final class DocumentEndpoint extends DocumentServiceGrpc.DocumentServiceImplBase {
  private final Writes writes;
  private final DocumentFetcher fetcher;
  private final Exports exports;
  private final Executor workers;

  public DocumentEndpoint(
      Writes writes, DocumentFetcher fetcher, Exports exports, Executor workers) {
    this.writes = writes;
    this.fetcher = fetcher;
    this.exports = exports;
    this.workers = workers;
  }

  @Override
  public void putDocument(
      PutDocumentRequest request, StreamObserver<PutDocumentResponse> observer) {
    Calls.answer(observer, caller -> writes.put(request, caller));
  }

  @Override
  public void getDocument(
      GetDocumentRequest request, StreamObserver<GetDocumentResponse> observer) {
    Calls.answer(observer, caller -> fetcher.get(request, caller));
  }

  @Override
  public void updateDocument(
      UpdateDocumentRequest request, StreamObserver<UpdateDocumentResponse> observer) {
    Calls.answer(observer, caller -> writes.update(request, caller));
  }

  @Override
  public void deleteDocument(
      DeleteDocumentRequest request, StreamObserver<DeleteDocumentResponse> observer) {
    Calls.answer(observer, caller -> writes.delete(request, caller));
  }

  @Override
  public void deleteByQuery(
      DeleteByQueryRequest request, StreamObserver<DeleteByQueryResponse> observer) {
    Calls.answer(observer, caller -> writes.deleteByQuery(request, caller));
  }

  @Override
  public void bulk(BulkRequest request, StreamObserver<BulkResponse> observer) {
    Calls.answer(observer, caller -> writes.bulk(request, caller));
  }

  @Override
  public StreamObserver<BulkRequest> streamBulk(StreamObserver<BulkResponse> observer) {
    return new BulkStream(
        writes, (ServerCallStreamObserver<BulkResponse>) observer, Calls.caller());
  }

  @Override
  public void export(ExportRequest request, StreamObserver<ExportResponse> observer) {
    Caller caller = Calls.caller();
    var responses = (ServerCallStreamObserver<ExportResponse>) observer;
    Semaphore changes = new Semaphore(0);
    responses.setOnReadyHandler(changes::release);
    responses.setOnCancelHandler(changes::release);
    workers.execute(
        () -> {
          try {
            exports.export(
                request,
                caller,
                part -> {
                  while (!responses.isReady() && !responses.isCancelled()) {
                    changes.acquireUninterruptibly();
                  }
                  if (responses.isCancelled()) {
                    throw new SuperstepException(Code.CANCELLED, "the client has gone");
                  }
                  responses.onNext(part);
                });
            responses.onCompleted();
          } catch (RuntimeException e) {
            Calls.fail(responses, e, caller);
          }
        });
  }
}
