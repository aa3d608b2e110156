package dev.superstep.broker.ranking;

import static java.util.stream.Collectors.joining;

import com.codahale.metrics.MetricRegistry;
import com.google.protobuf.TextFormat;
import dev.superstep.common.server.SlowLog;
import dev.superstep.common.server.Statuses;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.ShardReport;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Logs the searches that took long, with what was asked and who answered. */
public final class SlowQueryLog {
  private final SlowLog log;

  /** Logs searches that take {@code threshold} or longer. */
  public SlowQueryLog(Duration threshold, MetricRegistry metrics) {
    log = new SlowLog(threshold, metrics.counter("broker.searches_slow"));
  }

  void finished(
      SearchRequest request,
      String requestId,
      long nanos,
      @Nullable SearchResponse response,
      @Nullable Throwable failure) {
    if (!log.isSlow(nanos)) {
      return;
    }
    var line = new StringBuilder("collection=").append(SlowLog.quote(request.getCollection()));
    line.append(" query=").append(SlowLog.quote(request.getQuery()));
    if (request.hasStructured()) {
      line.append(" structured=")
          .append(
              SlowLog.quote(
                  TextFormat.printer()
                      .emittingSingleLine(true)
                      .printToString(request.getStructured())));
    }
    if (!request.getFilter().isEmpty()) {
      line.append(" filter=").append(SlowLog.quote(request.getFilter()));
    }
    if (response != null) {
      line.append(" hits=")
          .append(response.getHitsCount())
          .append(" total=")
          .append(response.getTotal());
      line.append(" shards=")
          .append(
              response.getShardsList().stream().map(SlowQueryLog::describe).collect(joining(",")));
    }
    if (failure != null) {
      line.append(" failed=").append(Statuses.fromThrowable(failure).code());
    }
    log.write(requestId, nanos, line.toString());
  }

  private static String describe(ShardReport shard) {
    return shard.getShard() + "@" + shard.getNode() + (shard.getCached() ? "(cached)" : "");
  }
}
