package dev.superstep.common.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Levels;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogServiceGrpc;
import dev.superstep.proto.internal.GetCatalogRequest;
import dev.superstep.proto.internal.LevelReportRequest;
import dev.superstep.proto.internal.LevelServiceGrpc;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The first release is played by plain gRPC, which is all that it used. */
class HandshakeTest {
  private static final String HOST = "127.0.0.1";
  private static final int MAX = Levels.SUPPORTED.max();

  private final AtomicInteger served = new AtomicInteger();
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final GrpcServers.Running node =
      GrpcServers.internal(HOST, 0, Security.NONE).add(new Counting()).start();

  private final class Counting extends CatalogServiceGrpc.CatalogServiceImplBase {
    @Override
    public void get(GetCatalogRequest request, StreamObserver<Catalog> caller) {
      caller.onNext(Catalog.newBuilder().setVersion(served.incrementAndGet()).build());
      caller.onCompleted();
    }
  }

  @AfterEach
  void stop() {
    channels.forEach(ManagedChannel::shutdownNow);
    node.close();
  }

  @Test
  void theFirstReleaseIsRefusedWithACodeWhoseMessageItShows() {
    assertThatThrownBy(() -> get(plain()))
        .hasMessageContainingAll(
            "FAILED_PRECONDITION", "first release", "stop every node and broker");
    assertThat(served).hasValue(0);
  }

  @Test
  void theFirstReleaseNeverActsOnOurCalls() throws Exception {
    Server first =
        NettyServerBuilder.forAddress(new InetSocketAddress(HOST, 0))
            .addService(new Counting())
            .build()
            .start();
    try {
      assertThatThrownBy(() -> get(ours(first.getPort())))
          .hasMessageContainingAll(
              "UNAVAILABLE",
              first.getPort() + " runs the first release",
              "stop every node and broker");
      assertThat(served).hasValue(0);
    } finally {
      first.shutdownNow();
    }
  }

  @Test
  void releasesTalkIfAndOnlyIfTheyShareALevel() {
    assertThat(get(ours(node.port())).getVersion()).isEqualTo(1);
    assertThat(get(supporting(new Levels(MAX, MAX + 1))).getVersion()).isEqualTo(2);

    assertThatThrownBy(() -> get(supporting(new Levels(MAX + 1, MAX + 2))))
        .hasMessageContainingAll("UNAVAILABLE", "share no level", Levels.SUPPORTED.toString());
    assertThat(served).hasValue(2);
  }

  @Test
  void aNodeThatLacksAMethodIsNotTakenForTheFirstRelease() {
    var lacking = LevelServiceGrpc.newBlockingStub(ours(node.port()));
    assertThatThrownBy(() -> lacking.report(LevelReportRequest.getDefaultInstance()))
        .hasMessageContainingAll("UNIMPLEMENTED", "LevelService/Report");
  }

  private static Catalog get(Channel channel) {
    return CatalogServiceGrpc.newBlockingStub(channel).get(GetCatalogRequest.getDefaultInstance());
  }

  private Channel ours(int port) {
    channels.add(GrpcChannels.toNode(HOST, port, Security.NONE));
    return channels.getLast();
  }

  private Channel plain() {
    channels.add(
        NettyChannelBuilder.forAddress(HOST, node.port())
            .usePlaintext()
            .proxyDetector(_ -> null)
            .build());
    return channels.getLast();
  }

  private Channel supporting(Levels levels) {
    return ClientInterceptors.intercept(plain(), new Handshake.Calling("the node", levels));
  }
}
