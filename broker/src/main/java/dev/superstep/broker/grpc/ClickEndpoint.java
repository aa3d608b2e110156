package dev.superstep.broker.grpc;

import dev.superstep.broker.clicks.Clicks;
import dev.superstep.v1.ClickRequest;
import dev.superstep.v1.ClickResponse;
import dev.superstep.v1.ClickServiceGrpc;
import dev.superstep.v1.RelatedRequest;
import dev.superstep.v1.RelatedResponse;
import dev.superstep.v1.SetClicksRequest;
import io.grpc.stub.StreamObserver;

/** Serves {@code superstep.v1.ClickService}. */
public final class ClickEndpoint extends ClickServiceGrpc.ClickServiceImplBase {
  private final Clicks clicks;

  public ClickEndpoint(Clicks clicks) {
    this.clicks = clicks;
  }

  @Override
  public void click(ClickRequest request, StreamObserver<ClickResponse> observer) {
    Calls.answer(observer, caller -> clicks.click(request, caller));
  }

  @Override
  public void setClicks(SetClicksRequest request, StreamObserver<ClickResponse> observer) {
    Calls.answer(observer, caller -> clicks.set(request, caller));
  }

  @Override
  public void related(RelatedRequest request, StreamObserver<RelatedResponse> observer) {
    Calls.answer(observer, caller -> clicks.related(request, caller));
  }
}
