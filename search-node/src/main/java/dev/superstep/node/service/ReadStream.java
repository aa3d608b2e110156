package dev.superstep.node.service;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.catalog.LocalReplicas;
import dev.superstep.node.replication.RunningReplica;
import dev.superstep.proto.internal.Failure;
import dev.superstep.proto.internal.ReadCall;
import dev.superstep.proto.internal.ReadFrame;
import dev.superstep.proto.internal.ReadReply;
import dev.superstep.proto.internal.ReplyFrame;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One broker's stream of reads.
 *
 * <p>Answers are queued, and a task on the event loop sends all that are waiting as one frame. An
 * idle node so answers at once, and a busy one in batches. Frames are only read while the broker
 * keeps up with the answers.
 */
final class ReadStream implements StreamObserver<ReadFrame> {
  private static final int FRAME_BYTES = 1 << 20;

  /** A larger reply would end the whole stream, with everyone's calls. */
  private static final int MAX_REPLY_BYTES = 60 << 20;

  private record Finished(long callId, long appliedIndex, ShardReads.Answer answer) {}

  private final LocalReplicas replicas;
  private final ServerCallStreamObserver<ReplyFrame> broker;
  private final Executor loop;
  private final InFlight inFlight;
  private final CallTimes times;
  private final Queue<Finished> finished = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean sendScheduled = new AtomicBoolean();
  private final AtomicBoolean paused = new AtomicBoolean();

  /** The calls not yet answered, and one more until the broker ends its side. */
  private final AtomicInteger open = new AtomicInteger(1);

  /** Serves a stream. {@code loop} must run its tasks one at a time. */
  ReadStream(
      LocalReplicas replicas,
      ServerCallStreamObserver<ReplyFrame> broker,
      Executor loop,
      InFlight inFlight,
      CallTimes times) {
    this.times = times;
    this.replicas = replicas;
    this.broker = broker;
    this.loop = loop;
    this.inFlight = inFlight;
    broker.disableAutoRequest();
    broker.setOnCancelHandler(() -> {});
    broker.setOnReadyHandler(this::resume);
    broker.request(1);
  }

  @Override
  public void onNext(ReadFrame frame) {
    open.addAndGet(frame.getCallsCount());
    frame.getCallsList().forEach(this::begin);
    paused.set(true);
    resume();
  }

  private void resume() {
    if (broker.isReady() && paused.compareAndSet(true, false)) {
      broker.request(1);
    }
  }

  private void begin(ReadCall call) {
    long arrived = System.nanoTime();
    try {
      inFlight.enter();
      RunningReplica replica = replicas.shard(call.getShard());
      CompletableFuture<Void> readable = replica.whenReadable(call.getFreshness());
      if (readable.state() == Future.State.SUCCESS) {
        read(replica, call, arrived);
      } else {
        var _ =
            readable.whenCompleteAsync(
                (_, error) -> {
                  if (error == null) {
                    read(replica, call, arrived);
                  } else {
                    fail(call, error);
                  }
                },
                loop);
      }
    } catch (RuntimeException e) {
      fail(call, e);
    }
  }

  private void read(RunningReplica replica, ReadCall call, long arrived) {
    long waited = System.nanoTime() - arrived;
    long applied = replica.appliedIndex();
    try {
      var _ =
          ShardReads.start(ShardMachine.of(replica).shard(), call)
              .whenComplete(
                  (answer, error) -> {
                    if (error == null) {
                      finish(
                          new Finished(
                              call.getCallId(),
                              applied,
                              reply -> {
                                answer.writeTo(reply);
                                times.read(call, System.nanoTime() - arrived, waited);
                              }));
                    } else {
                      fail(call, error);
                    }
                  });
    } catch (RuntimeException e) {
      fail(call, e);
    }
  }

  private void fail(ReadCall call, Throwable error) {
    finish(new Finished(call.getCallId(), 0, reply -> reply.setFailure(failure(error))));
  }

  private static Failure failure(Throwable error) {
    SuperstepException explained = Calls.explain(error);
    return Failure.newBuilder()
        .setCode(explained.code().name())
        .setMessage(explained.getMessage())
        .build();
  }

  private void finish(Finished call) {
    finished.add(call);
    if (sendScheduled.compareAndSet(false, true)) {
      loop.execute(this::send);
    }
  }

  private void send() {
    sendScheduled.set(false);
    while (!finished.isEmpty()) {
      ReplyFrame.Builder frame = ReplyFrame.newBuilder();
      for (int bytes = 0; bytes < FRAME_BYTES && !finished.isEmpty(); ) {
        ReadReply reply = encode(finished.remove());
        frame.addReplies(reply);
        bytes += reply.getSerializedSize();
      }
      broker.onNext(frame.build());
      inFlight.leave(frame.getRepliesCount());
      close(frame.getRepliesCount());
    }
  }

  private static ReadReply encode(Finished call) {
    ReadReply.Builder builder =
        ReadReply.newBuilder().setCallId(call.callId()).setAppliedIndex(call.appliedIndex());
    try {
      call.answer().writeTo(builder);
      ReadReply reply = builder.build();
      if (reply.getSerializedSize() > MAX_REPLY_BYTES) {
        throw SuperstepException.invalid(
            "a shard's answer may take at most " + (MAX_REPLY_BYTES >> 20) + " MB; ask for less");
      }
      return reply;
    } catch (RuntimeException e) {
      return builder.setFailure(failure(e)).build();
    }
  }

  private void close(int calls) {
    if (open.addAndGet(-calls) == 0) {
      broker.onCompleted();
    }
  }

  @Override
  public void onCompleted() {
    loop.execute(() -> close(1));
  }

  @Override
  public void onError(Throwable error) {
    // The broker has gone. What is in progress finishes, and gRPC drops the answers.
  }
}
