package dev.superstep.broker.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.superstep.broker.cluster.Limits;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.server.Listening;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.TlsFiles;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Serves a table of routes over HTTP/1.1 on the broker's event loops. */
public final class HttpServer implements AutoCloseable {
  private static final int IDLE_SECONDS = 120;
  private static final int MAX_HEAD_BYTES = 64 << 10;
  private static final Duration DRAIN_TIME = Duration.ofSeconds(10);

  private final Channel listener;
  private final ChannelGroup connections;
  private final Shared shared;

  /** What all connections have in common. */
  record Shared(
      HttpRoutes routes,
      MemoryBudget bodies,
      Executor workers,
      AtomicInteger inFlight,
      AtomicBoolean stopping) {}

  private HttpServer(Channel listener, ChannelGroup connections, Shared shared) {
    this.listener = listener;
    this.connections = connections;
    this.shared = shared;
  }

  /** Binds the port, or any free one if it is 0. {@code workers} produce streamed bodies. */
  public static HttpServer start(
      String host,
      int port,
      Security security,
      HttpRoutes routes,
      EventLoopGroup loops,
      Executor workers) {
    security.checkPublicHost(host);
    SslContext tls = tls(security.clientTls());
    MemoryBudget bodies =
        new MemoryBudget(MemoryBudget.shareOfHeap(), 0, _ -> Limits.tooManyWrites());
    Shared shared = new Shared(routes, bodies, workers, new AtomicInteger(), new AtomicBoolean());
    ChannelGroup connections = new DefaultChannelGroup(loops.next());
    HttpDecoderConfig decoding =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_HEAD_BYTES)
            .setMaxHeaderSize(MAX_HEAD_BYTES)
            .setMaxChunkSize(MAX_HEAD_BYTES);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    connections.add(channel);
                    if (tls != null) {
                      // Plain HTTP reaches the probes, and gets a clear refusal elsewhere.
                      channel.pipeline().addLast(new OptionalSslHandler(tls));
                    }
                    channel
                        .pipeline()
                        .addLast(
                            new IdleStateHandler(0, 0, IDLE_SECONDS),
                            new HttpServerCodec(decoding),
                            new HttpConnection(shared));
                  }
                })
            .bind(host, port)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      Throwable cause = bound.cause();
      throw Listening.failure(
          host, port, cause instanceof IOException io ? io : new IOException(cause));
    }
    return new HttpServer(bound.channel(), connections, shared);
  }

  private static @Nullable SslContext tls(@Nullable TlsFiles files) {
    try {
      return files == null ? null : SslContextBuilder.forServer(files.keyManager()).build();
    } catch (SSLException e) {
      throw new SuperstepException(
          Code.INVALID_ARGUMENT, "cannot serve HTTPS: " + e.getMessage(), e);
    }
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  /** Stops listening, lets the requests in progress finish, and closes the connections. */
  @Override
  public void close() {
    shared.stopping().set(true);
    listener.close().awaitUninterruptibly();
    long end = System.nanoTime() + DRAIN_TIME.toNanos();
    while (shared.inFlight().get() > 0 && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(10));
    }
    connections.close().awaitUninterruptibly();
  }
}
