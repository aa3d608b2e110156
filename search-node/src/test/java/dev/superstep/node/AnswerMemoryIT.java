package dev.superstep.node;

import static dev.superstep.node.NodeCluster.QUICK;
import static dev.superstep.node.NodeCluster.eventually;
import static dev.superstep.node.NodeCluster.puts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.proto.internal.FetchCall;
import dev.superstep.proto.internal.NodeServiceGrpc;
import dev.superstep.proto.internal.ReadCall;
import dev.superstep.proto.internal.ReadFrame;
import dev.superstep.proto.internal.ReadReply;
import dev.superstep.proto.internal.ReplyFrame;
import dev.superstep.proto.internal.ShardKey;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class AnswerMemoryIT {
  @TempDir Path root;

  private Channel channel;
  private ShardKey shard;

  @Test
  void aBrokerThatDoesNotReadHoldsBackLargeAnswersUntilItReadsOrGoes() throws Exception {
    try (NodeCluster cluster = new NodeCluster(root, 1, QUICK)) {
      shard = cluster.create("items", 1, 1).getFirst();
      cluster.write(puts(shard, List.of("large"), " ".repeat(1 << 20)));
      cluster.write(puts(shard, List.of("small"), "word"));
      NodeSettings settings = cluster.settings("node-1");
      cluster.stopAll();
      cluster.start(settings.withEngine(settings.engine().withReadBytes(24 << 20)));
      channel = cluster.stub("node-1").getChannel();
      eventually().until(() -> new Fetch("small", 1).read().getFetch().getDocumentsCount() == 1);
      assertThat(new Fetch("large", 25).read().getFailure().getCode())
          .isEqualTo("INVALID_ARGUMENT");

      Fetch slow = stall();
      assertThat(new Fetch("small", 10).read().getFetch().getDocumentsCount()).isEqualTo(10);
      assertThat(slow.read().getFetch().getDocumentsCount()).isEqualTo(20);
      awaitRoom();

      stall().call.cancel("gone", null);
      awaitRoom();
    }
  }

  private Fetch stall() throws Exception {
    Fetch slow = new Fetch("large", 20);
    slow.answered.get();
    assertThat(new Fetch("large", 5).read().getFailure().getCode()).isEqualTo("RESOURCE_EXHAUSTED");
    return slow;
  }

  private void awaitRoom() {
    eventually().until(() -> new Fetch("large", 23).read().hasFetch());
  }

  /** One call on a stream of its own, which takes no answer until it is asked to. */
  private final class Fetch extends ClientCall.Listener<ReplyFrame> {
    final ClientCall<ReadFrame, ReplyFrame> call =
        channel.newCall(NodeServiceGrpc.getReadMethod(), CallOptions.DEFAULT);
    final CompletableFuture<Void> answered = new CompletableFuture<>();
    final CompletableFuture<ReadReply> reply = new CompletableFuture<>();

    Fetch(String id, int copies) {
      FetchCall.Builder ids = FetchCall.newBuilder().addAllIds(Collections.nCopies(copies, id));
      call.start(this, new Metadata());
      call.sendMessage(
          ReadFrame.newBuilder()
              .addCalls(ReadCall.newBuilder().setShard(shard).setFetch(ids))
              .build());
    }

    ReadReply read() throws Exception {
      call.request(1);
      try {
        return reply.get();
      } finally {
        call.halfClose();
      }
    }

    @Override
    public void onHeaders(Metadata headers) {
      answered.complete(null);
    }

    @Override
    public void onMessage(ReplyFrame frame) {
      reply.complete(frame.getReplies(0));
    }
  }
}
