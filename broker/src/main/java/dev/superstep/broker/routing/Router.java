package dev.superstep.broker.routing;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import dev.superstep.common.query.Query;
import dev.superstep.common.server.MetricNames;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Gives each query its {@link Route}. One per broker; safe for any number of threads. */
public final class Router {
  private final RoutingSettings settings;
  private final InstantSource clock;
  private final MetricRegistry metrics;
  private final HotQueries hotQueries;
  private final Counter relieved;
  private final Map<String, Counter> loads = new ConcurrentHashMap<>();
  private byte[] secret = {};
  private volatile Keys keys = Keys.of(secret);

  public Router(RoutingSettings settings, InstantSource clock, MetricRegistry metrics) {
    this.settings = settings;
    this.clock = clock;
    this.metrics = metrics;
    this.hotQueries = new HotQueries(settings.hotRate());
    this.relieved = metrics.counter("routing.hot_searches");
  }

  public RoutingSettings settings() {
    return settings;
  }

  /** Keys all later routes by the cluster's secret. */
  public synchronized void useSecret(byte[] clusterSecret) {
    if (!Arrays.equals(secret, clusterSecret)) {
      secret = clusterSecret.clone();
      keys = Keys.of(secret);
    }
  }

  /**
   * Routes one search, and counts it towards its query's rate.
   *
   * @param query normalised and rewritten, with its filter. Page, sort and facets are left out, so
   *     that all pages meet one cache
   */
  public Route route(String collectionUid, Query query) {
    Keys current = keys;
    long hash = QueryHash.of(current.queries(), collectionUid, query);
    long now = clock.millis();
    int hotTurn = hotQueries.excess(hash, now);
    if (hotTurn > 0) {
      relieved.inc();
    }
    return route(current, hash, now, hotTurn);
  }

  /** Routes a read that is not a search, such as a status query. */
  public Route route(String key) {
    Keys current = keys;
    return route(current, current.queries().hashUnencodedChars(key).asLong(), clock.millis(), 0);
  }

  private Route route(Keys current, long hash, long now, int hotTurn) {
    return new Route(
        new Schedule(settings, current), current, hash, now, hotTurn, settings.clearCaches());
  }

  /** Where a search would go while it is not hot. Counts nothing. */
  public Route preview(String collectionUid, Query query) {
    Keys current = keys;
    return route(current, QueryHash.of(current.queries(), collectionUid, query), clock.millis(), 0);
  }

  /** Whether the route's query is being spread over all replicas just now. */
  public boolean isHot(Route route) {
    return hotQueries.isHot(route.queryHash(), clock.millis());
  }

  /** Counts a shard search towards the load of the node that it was sent to. */
  public void sent(String nodeId) {
    loads
        .computeIfAbsent(
            nodeId, id -> metrics.counter(MetricNames.labelled("routing.searches", "node", id)))
        .inc();
  }
}
