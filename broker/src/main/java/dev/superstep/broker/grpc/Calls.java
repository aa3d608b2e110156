package dev.superstep.broker.grpc;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.broker.cluster.Caller;
import dev.superstep.broker.cluster.Futures;
import dev.superstep.common.server.RequestId;
import dev.superstep.common.server.Statuses;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Connects gRPC's observers to the futures that the broker's services return. */
public final class Calls {
  private Calls() {}

  /** Who is behind the call that this thread is serving. */
  public static Caller caller() {
    Context call = Context.current();
    Deadline deadline = call.getDeadline();
    return new Caller(
        RequestId.current(),
        deadline == null ? Long.MAX_VALUE : deadline.timeRemaining(NANOSECONDS),
        // gRPC cancels a call's context however it ends, and only after writing its answer.
        task -> call.addListener(_ -> task.run(), Runnable::run));
  }

  /** Ends a unary call with the service's answer or failure. */
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the client.
  public static <T> void answer(
      StreamObserver<T> observer, Function<Caller, CompletableFuture<T>> service) {
    Caller caller = caller();
    Futures.calling(() -> service.apply(caller))
        .whenComplete(
            (response, failure) -> {
              if (failure == null) {
                observer.onNext(response);
                observer.onCompleted();
              } else {
                fail(observer, failure, caller);
              }
            });
  }

  static void fail(StreamObserver<?> observer, Throwable failure, Caller caller) {
    observer.onError(Statuses.toException(Futures.report(failure, caller.requestId())));
  }
}
