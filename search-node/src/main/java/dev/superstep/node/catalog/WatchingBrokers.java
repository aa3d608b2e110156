package dev.superstep.node.catalog;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.superstep.proto.internal.BrokerLevels;
import dev.superstep.proto.internal.CatalogServiceGrpc;
import dev.superstep.proto.internal.LevelReport;
import dev.superstep.proto.internal.WatchCatalogRequest;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * The brokers that watch this node's catalog, with the levels that they support. The catalog lists
 * no brokers, so one counts for as long as its watch is open.
 */
public final class WatchingBrokers implements ServerInterceptor {
  @GuardedBy("this")
  private final Map<ServerCall<?, ?>, BrokerLevels> watches = new HashMap<>();

  /** When the node started, or a broker last left. */
  @GuardedBy("this")
  private long unsettledAt = System.nanoTime();

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    ServerCall.Listener<Q> listener = next.startCall(call, headers);
    if (!call.getMethodDescriptor()
        .getFullMethodName()
        .equals(CatalogServiceGrpc.getWatchMethod().getFullMethodName())) {
      return listener;
    }
    return new SimpleForwardingServerCallListener<>(listener) {
      @Override
      public void onMessage(Q message) {
        if (message instanceof WatchCatalogRequest watch && watch.hasBroker()) {
          arrive(call, watch.getBroker());
        }
        super.onMessage(message);
      }

      @Override
      public void onCancel() {
        leave(call);
        super.onCancel();
      }

      @Override
      public void onComplete() {
        leave(call);
        super.onComplete();
      }
    };
  }

  private synchronized void arrive(ServerCall<?, ?> call, BrokerLevels broker) {
    String host =
        call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR) instanceof InetSocketAddress from
            ? from.getHostString()
            : "";
    watches.put(call, broker.toBuilder().setHost(host).build());
  }

  private synchronized void leave(ServerCall<?, ?> call) {
    if (watches.remove(call) != null) {
      unsettledAt = System.nanoTime();
    }
  }

  /** The brokers' part of a report, given how long a broker may take to connect again. */
  synchronized LevelReport.Builder report(Duration reconnection) {
    return LevelReport.newBuilder()
        .addAllBrokers(watches.values())
        .setBrokersSettled(System.nanoTime() - unsettledAt > reconnection.toNanos());
  }
}
