package dev.superstep.common.server;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.common.cluster.Levels;
import io.grpc.BindableService;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.ServerInterceptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsServerCredentials;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Starts gRPC servers with health, reflection and the protection that {@link Security} asks. */
public final class GrpcServers {
  private static final int SHUTDOWN_GRACE_SECONDS = 1;

  private GrpcServers() {}

  /** A node's server, for brokers and other nodes. */
  public static Builder internal(String host, int port, Security security) {
    security.checkClusterHost(host);
    TlsFiles tls = security.clusterTls();
    Builder builder =
        new Builder(
            host,
            port,
            tls == null
                ? InsecureServerCredentials.create()
                : TlsServerCredentials.newBuilder()
                    .keyManager(tls.keyManager())
                    .trustManager(tls.trustManager())
                    .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                    .build());
    builder.netty.flowControlWindow(GrpcChannels.WINDOW_BYTES);
    var handshake = new Handshake.Answering("the node at " + host + ":" + port, Levels.SUPPORTED);
    builder.handshake = handshake;
    builder.netty.fallbackHandlerRegistry(handshake);
    return builder.intercept(handshake);
  }

  /** A broker's server. The broker checks keys itself, since it knows each method's role. */
  public static Builder forClients(String host, int port, Security security) {
    security.checkPublicHost(host);
    TlsFiles tls = security.clientTls();
    ServerCredentials credentials =
        tls == null
            ? InsecureServerCredentials.create()
            : TlsServerCredentials.newBuilder().keyManager(tls.keyManager()).build();
    Builder builder = new Builder(host, port, credentials);
    builder.namesRequests = true;
    return builder;
  }

  /** A server that does not listen yet. */
  public static final class Builder {
    private final String host;
    private final int port;
    private final NettyServerBuilder netty;
    private Handshake.@Nullable Answering handshake;
    private boolean namesRequests;

    private Builder(String host, int port, ServerCredentials credentials) {
      this.host = host;
      this.port = port;
      this.netty =
          NettyServerBuilder.forAddress(
                  new InetSocketAddress(Listening.resolve(host), port), credentials)
              .directExecutor()
              .maxInboundMessageSize(GrpcChannels.MAX_MESSAGE_BYTES)
              .permitKeepAliveTime(GrpcChannels.KEEP_ALIVE_SECONDS / 2, SECONDS)
              .permitKeepAliveWithoutCalls(true);
    }

    /** Serves {@code service}. */
    @CanIgnoreReturnValue
    public Builder add(BindableService service) {
      ServerServiceDefinition definition = service.bindService();
      netty.addService(definition);
      if (handshake != null) {
        handshake.add(definition);
      }
      return this;
    }

    /** Passes every call through {@code interceptor}; the last one added runs first. */
    @CanIgnoreReturnValue
    public Builder intercept(ServerInterceptor interceptor) {
      netty.intercept(interceptor);
      return this;
    }

    /** Serves on these NIO loops instead of gRPC's shared ones. The caller shuts them down. */
    @CanIgnoreReturnValue
    public Builder eventLoops(EventLoopGroup loops) {
      netty
          .bossEventLoopGroup(loops)
          .workerEventLoopGroup(loops)
          .channelType(NioServerSocketChannel.class);
      return this;
    }

    /** Refuses larger messages before reading them. */
    @CanIgnoreReturnValue
    public Builder maxMessageBytes(int bytes) {
      netty.maxInboundMessageSize(bytes);
      return this;
    }

    /** Opens the port, reporting itself healthy. */
    @SuppressWarnings("deprecation") // Many tools know only the v1alpha reflection service.
    public Running start() {
      if (namesRequests) {
        // Added last, so that it runs first, and the others' refusals carry the id too.
        netty.intercept(new RequestId.Interceptor());
      }
      var health = new HealthStatusManager();
      netty
          .addService(health.getHealthService())
          .addService(ProtoReflectionServiceV1.newInstance())
          .addService(ProtoReflectionService.newInstance());
      Server server = netty.build();
      try {
        server.start();
      } catch (IOException e) {
        server.shutdownNow();
        throw Listening.failure(host, port, e);
      }
      var running = new Running(server, health);
      running.setServing(true);
      return running;
    }
  }

  /** A server that listens. */
  public static final class Running implements AutoCloseable {
    private final Server server;
    private final HealthStatusManager health;
    private final int port;

    private Running(Server server, HealthStatusManager health) {
      this.server = server;
      this.health = health;
      this.port = server.getPort();
    }

    /** The port, which the system chose if 0 was asked for. */
    public int port() {
      return port;
    }

    /** Sets what the health service says of the server and of each of its services. */
    public void setServing(boolean serving) {
      ServingStatus status = serving ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
      health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, status);
      server
          .getServices()
          .forEach(s -> health.setStatus(s.getServiceDescriptor().getName(), status));
    }

    /** Gives running calls a moment to end, then cancels the rest. */
    @Override
    public void close() {
      close(Duration.ofSeconds(SHUTDOWN_GRACE_SECONDS));
    }

    /** Gives running calls this long to end, then cancels the rest. */
    public void close(Duration grace) {
      health.enterTerminalState();
      try {
        if (!server.shutdown().awaitTermination(grace.toMillis(), MILLISECONDS)) {
          server.shutdownNow().awaitTermination(SHUTDOWN_GRACE_SECONDS, SECONDS);
        }
      } catch (InterruptedException e) {
        server.shutdownNow();
        Thread.currentThread().interrupt();
      }
    }
  }
}
