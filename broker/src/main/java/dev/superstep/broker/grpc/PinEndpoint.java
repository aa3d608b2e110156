package dev.superstep.broker.grpc;

import dev.superstep.broker.writing.PinChanges;
import dev.superstep.v1.ListPinsRequest;
import dev.superstep.v1.ListPinsResponse;
import dev.superstep.v1.PinRequest;
import dev.superstep.v1.PinResponse;
import dev.superstep.v1.PinServiceGrpc;
import dev.superstep.v1.UnpinRequest;
import dev.superstep.v1.UnpinResponse;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.PinService}. */
public final class PinEndpoint extends PinServiceGrpc.PinServiceImplBase {
  private final PinChanges pins;

  public PinEndpoint(PinChanges pins) {
    this.pins = pins;
  }

  @Override
  public void pin(PinRequest request, StreamObserver<PinResponse> observer) {
    Calls.answer(observer, caller -> pins.pin(request, caller));
  }

  @Override
  public void unpin(UnpinRequest request, StreamObserver<UnpinResponse> observer) {
    Calls.answer(observer, _ -> pins.unpin(request));
  }

  @Override
  public void listPins(ListPinsRequest request, StreamObserver<ListPinsResponse> observer) {
    Calls.answer(observer, _ -> pins.list(request));
  }
}
