package dev.superstep.broker.grpc;

import dev.superstep.broker.writing.CollectionChanges;
import dev.superstep.v1.AddFieldsRequest;
import dev.superstep.v1.AddFieldsResponse;
import dev.superstep.v1.Collection;
import dev.superstep.v1.CollectionServiceGrpc;
import dev.superstep.v1.CreateCollectionRequest;
import dev.superstep.v1.DropCollectionRequest;
import dev.superstep.v1.DropCollectionResponse;
import dev.superstep.v1.GetCollectionRequest;
import dev.superstep.v1.GetSynonymsRequest;
import dev.superstep.v1.ListCollectionsRequest;
import dev.superstep.v1.ListCollectionsResponse;
import dev.superstep.v1.SetSynonymsRequest;
import dev.superstep.v1.Synonyms;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.CollectionService}. */
public final class CollectionEndpoint extends CollectionServiceGrpc.CollectionServiceImplBase {
  private final CollectionChanges collections;

  public CollectionEndpoint(CollectionChanges collections) {
    this.collections = collections;
  }

  @Override
  public void createCollection(
      CreateCollectionRequest request, StreamObserver<Collection> observer) {
    Calls.answer(observer, _ -> collections.create(request));
  }

  @Override
  public void getCollection(GetCollectionRequest request, StreamObserver<Collection> observer) {
    Calls.answer(observer, _ -> collections.get(request));
  }

  @Override
  public void listCollections(
      ListCollectionsRequest request, StreamObserver<ListCollectionsResponse> observer) {
    Calls.answer(observer, _ -> collections.list());
  }

  @Override
  public void dropCollection(
      DropCollectionRequest request, StreamObserver<DropCollectionResponse> observer) {
    Calls.answer(observer, _ -> collections.drop(request));
  }

  @Override
  public void addFields(AddFieldsRequest request, StreamObserver<AddFieldsResponse> observer) {
    Calls.answer(observer, caller -> collections.addFields(request, caller));
  }

  @Override
  public void setSynonyms(SetSynonymsRequest request, StreamObserver<Synonyms> observer) {
    Calls.answer(observer, _ -> collections.setSynonyms(request));
  }

  @Override
  public void getSynonyms(GetSynonymsRequest request, StreamObserver<Synonyms> observer) {
    Calls.answer(observer, _ -> collections.getSynonyms(request));
  }
}
