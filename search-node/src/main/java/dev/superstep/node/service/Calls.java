package dev.superstep.node.service;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Statuses;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers unary calls from code that blocks or throws. */
final class Calls {
  private static final Logger logger = LoggerFactory.getLogger(Calls.class);

  private Calls() {}

  static <R> void answer(StreamObserver<R> caller, Executor executor, Supplier<R> work) {
    answerLater(caller, executor, () -> CompletableFuture.completedFuture(work.get()));
  }

  static <R> void answerLater(
      StreamObserver<R> caller, Executor executor, Supplier<CompletableFuture<R>> work) {
    // With a handler in place, answering a caller who has gone is no error.
    ((ServerCallStreamObserver<R>) caller).setOnCancelHandler(() -> {});
    var _ =
        CompletableFuture.completedFuture(work)
            .thenComposeAsync(Supplier::get, executor)
            .whenComplete(
                (reply, error) -> {
                  if (error == null) {
                    caller.onNext(reply);
                    caller.onCompleted();
                  } else {
                    caller.onError(Statuses.toException(explain(error)));
                  }
                });
  }

  /** A failure as the caller gets it. What is a bug is also logged in full. */
  static SuperstepException explain(Throwable failure) {
    SuperstepException error = Statuses.fromThrowable(failure);
    if (error.code() == Code.INTERNAL) {
      logger.error("a call failed", failure);
    }
    return error;
  }
}
