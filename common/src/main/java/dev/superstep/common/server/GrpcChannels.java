package dev.superstep.common.server;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.superstep.common.cluster.Levels;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioSocketChannel;

/** Opens connections inside the cluster. */
public final class GrpcChannels {
  static final int MAX_MESSAGE_BYTES = 64 << 20;

  /** The shortest that gRPC allows. Pings find peers that vanished without closing the socket. */
  static final int KEEP_ALIVE_SECONDS = 10;

  /**
   * A fixed window, because gRPC's own tuning measures the link with pings, whose writes and
   * wake-ups rival those of the small frames that reads travel in.
   */
  static final int WINDOW_BYTES = 4 << 20;

  private GrpcChannels() {}

  /**
   * Keeps looked-up host names for a second, where the JDK and gRPC keep them for thirty: a node
   * may come back under its name at another address. Call it before the process's first look-up.
   */
  public static void followAddressChanges() {
    java.security.Security.setProperty("networkaddress.cache.ttl", "1");
    java.security.Security.setProperty("networkaddress.cache.negative.ttl", "1");
    System.setProperty("networkaddress.cache.ttl", "1");
  }

  /**
   * A channel to a node, whose name is looked up anew after each failure. Callbacks run on the
   * event loop: never block there.
   */
  public static ManagedChannel toNode(String host, int port, Security security) {
    return builder(host, port, security).build();
  }

  /** The same, on the caller's NIO loops. */
  public static ManagedChannel toNode(
      String host, int port, Security security, EventLoopGroup loops) {
    return builder(host, port, security)
        .eventLoopGroup(loops)
        .channelType(NioSocketChannel.class)
        .build();
  }

  private static NettyChannelBuilder builder(String host, int port, Security security) {
    TlsFiles tls = security.clusterTls();
    ChannelCredentials credentials =
        tls == null
            ? InsecureChannelCredentials.create()
            : TlsChannelCredentials.newBuilder()
                .keyManager(tls.keyManager())
                .trustManager(tls.trustManager())
                .build();
    return NettyChannelBuilder.forAddress(host, port, credentials)
        .intercept(new Handshake.Calling("the node at " + host + ":" + port, Levels.SUPPORTED))
        .directExecutor()
        .disableRetry()
        .flowControlWindow(WINDOW_BYTES)
        .proxyDetector(_ -> null)
        .maxInboundMessageSize(MAX_MESSAGE_BYTES)
        .keepAliveTime(KEEP_ALIVE_SECONDS, SECONDS)
        .keepAliveTimeout(KEEP_ALIVE_SECONDS, SECONDS);
  }
}
