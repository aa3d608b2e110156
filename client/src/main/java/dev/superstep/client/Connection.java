package dev.superstep.client;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientInterceptors;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.netty.channel.ChannelOption;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;

/** The connection to one broker. */
final class Connection implements AutoCloseable {
  private static final int MAX_ANSWER_BYTES = 256 << 20;
  private static final int CONNECT_MILLIS = 5_000;

  /**
   * A connection that has been silent this long is pinged, and closed if it stays silent as long
   * again. It is the least that gRPC allows, and twice what a broker permits.
   */
  private static final int KEEP_ALIVE_SECONDS = 10;

  private final HostAndPort address;
  private final ManagedChannel managed;
  private final Channel channel;

  Connection(HostAndPort address, ChannelCredentials credentials, Metadata headers) {
    this.address = address;
    this.managed =
        NettyChannelBuilder.forAddress(address.getHost(), address.getPort(), credentials)
            .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
            .maxInboundMessageSize(MAX_ANSWER_BYTES)
            .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            // Nothing else ends a connection that is accepted and then never greeted.
            .keepAliveWithoutCalls(true)
            .build();
    this.channel =
        ClientInterceptors.intercept(managed, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  /** The channel, told to reconnect now if it is waiting to: the caller has its own back-off. */
  Channel channel() {
    if (managed.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      managed.resetConnectBackoff();
    }
    return channel;
  }

  /** Whether a call that ended so never left this machine. */
  static boolean wasNotSent(Status status) {
    return status.getCause() != null
        && Throwables.getCausalChain(status.getCause()).stream()
            .anyMatch(
                cause ->
                    cause instanceof ConnectException
                        || cause instanceof UnknownHostException
                        || cause instanceof NoRouteToHostException);
  }

  /** Whether the status comes from the transport, not from a broker. */
  static boolean isTransportFailure(Status status) {
    return status.getCause() != null || isClosed(status) || isSilent(status);
  }

  /** Says what a transport failure means, in place of gRPC's "io exception". */
  String explain(Status status) {
    Throwable cause = status.getCause();
    if (isSilent(status)) {
      return address + " does not answer";
    } else if (cause == null || isClosed(status)) {
      return address + " closed the connection (does it need TLS?)";
    }
    Throwable root = Throwables.getRootCause(cause);
    String message = String.valueOf(root.getMessage());
    if (Throwables.getCausalChain(cause).stream().anyMatch(SSLException.class::isInstance)) {
      return message.startsWith("not an SSL/TLS record")
          ? address + " does not speak TLS"
          : "TLS with " + address + " failed: " + message;
    } else if (root instanceof UnknownHostException) {
      return "the host " + address.getHost() + " is unknown";
    } else if (message.contains("refused")) {
      return "nothing listens at " + address;
    } else if (message.contains("SETTINGS")) {
      return address + " does not speak gRPC (is that the HTTP port?)";
    }
    return address + ": " + message;
  }

  private static boolean isSilent(Status status) {
    return String.valueOf(status.getDescription()).startsWith("Keepalive failed");
  }

  private static boolean isClosed(Status status) {
    return String.valueOf(status.getDescription()).startsWith("Network closed");
  }

  @Override
  public void close() {
    try {
      managed.shutdownNow().awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
