package dev.superstep.node.service;

import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.Timer;
import com.google.common.base.Ascii;
import dev.superstep.common.server.RequestId;
import dev.superstep.common.server.SlowLog;
import dev.superstep.common.server.Timers;
import dev.superstep.proto.internal.ReadCall;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.WriteRequest;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Times brokers' calls, and logs the slow ones under the id of the request that caused them. */
public final class CallTimes {
  /** The batches of a bulk load queue up by design, and would fill the log. */
  private static final int BULK_BYTES = 64 << 10;

  private final SlowLog log;
  private final Timer reads;
  private final Timer writes;

  /** Logs calls that take {@code slow} or longer. */
  public CallTimes(Duration slow, MetricRegistry metrics) {
    log = new SlowLog(slow, metrics.counter("node.calls_slow"));
    reads = Timers.of(metrics, "node.read");
    writes = Timers.of(metrics, "node.write");
  }

  /** {@code waitedNanos} of the time went by before the replica was fresh enough to be read. */
  void read(ReadCall call, long nanos, long waitedNanos) {
    reads.update(nanos, TimeUnit.NANOSECONDS);
    if (log.isSlow(nanos)) {
      String kind = Ascii.toLowerCase(call.getCallCase().name());
      long waited = TimeUnit.NANOSECONDS.toMillis(waitedNanos);
      log(call.getRequestId(), nanos, kind, call.getShard(), "waitedMillis=" + waited);
    }
  }

  void write(WriteRequest request, long nanos) {
    writes.update(nanos, TimeUnit.NANOSECONDS);
    if (request.getSerializedSize() < BULK_BYTES && log.isSlow(nanos)) {
      log(
          request.getRequestId(),
          nanos,
          "write",
          request.getShard(),
          "bytes=" + request.getSerializedSize());
    }
  }

  private void log(String requestId, long nanos, String kind, ShardKey shard, String more) {
    log.write(
        RequestId.orNew(requestId),
        nanos,
        "call=%s uid=%s shard=%d %s"
            .formatted(kind, SlowLog.quote(shard.getCollectionUid()), shard.getShard(), more));
  }
}
