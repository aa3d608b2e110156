package dev.superstep.node.resultcache;

import com.codahale.metrics.Gauge;
import com.codahale.metrics.MetricRegistry;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Ticker;
import dev.superstep.node.index.ShardIndex;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A node's cached answers. All its shards share one bound and one eviction policy. */
public final class ResultCache {
  private static final Duration FOREVER = Duration.ofDays(36_500);

  private final Ticker ticker;
  private final Cache<EntryKey, Entry> entries;
  private final Set<ShardResults> shards = ConcurrentHashMap.newKeySet();
  private final AtomicInteger opened = new AtomicInteger();
  final ResultCacheSettings settings;
  final Executor background;
  final CacheMetrics metrics;
  final Sightings sightings = new Sightings();

  /** Makes an empty cache, whose Q-Trees are compacted on the executor. */
  public ResultCache(ResultCacheSettings settings, Executor background, MetricRegistry registry) {
    this(settings, background, registry, Ticker.systemTicker());
  }

  ResultCache(
      ResultCacheSettings settings, Executor background, MetricRegistry registry, Ticker ticker) {
    this.settings = settings;
    this.background = background;
    this.ticker = ticker;
    this.metrics = new CacheMetrics(registry);
    // Evicting on the thread that stores keeps the bound at all times, and wakes no other thread.
    this.entries =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .ticker(ticker)
            .maximumWeight(settings.bytes())
            .weigher((EntryKey _, Entry entry) -> entry.weigh())
            .expireAfter(
                Expiry.writing(
                    (EntryKey _, Entry entry) ->
                        Duration.ofNanos(Math.max(0, entry.deadline() - ticker.read()))))
            .removalListener(this::removed)
            .build();
    registry.gauge("result_cache.entries", () -> (Gauge<Long>) this::size);
    registry.gauge("result_cache.bytes", () -> (Gauge<Long>) this::bytes);
    registry.gauge("result_cache.terms", () -> sum(Watchlist::terms));
    registry.gauge("result_cache.intervals", () -> sum(Watchlist::intervals));
  }

  /** A view for one replica. Close it with the replica. */
  public ShardResults open(ShardIndex index) {
    return open(new LiveDocuments.OfIndex(index));
  }

  ShardResults open(LiveDocuments documents) {
    ShardResults shard = new ShardResults(this, opened.incrementAndGet(), documents);
    shards.add(shard);
    return shard;
  }

  @Nullable Entry get(EntryKey key) {
    return entries.getIfPresent(key);
  }

  void put(Entry entry) {
    entries.put(entry.key, entry);
  }

  void remove(Entry entry) {
    entries.asMap().remove(entry.key, entry);
  }

  /** Tells Caffeine, which weighs an entry only when it is written, if this one has grown. */
  void reweigh(Entry entry) {
    if (entry.hasOutgrownItsWeight()) {
      entries.asMap().replace(entry.key, entry, entry);
    }
  }

  /** The ticker's reading at which an entry that is stored now expires. */
  long deadline(@Nullable Duration keepFor) {
    Duration life = keepFor == null || keepFor.compareTo(FOREVER) > 0 ? FOREVER : keepFor;
    return ticker.read() + life.toNanos();
  }

  void closed(ShardResults shard) {
    entries.asMap().keySet().removeIf(key -> key.shard().number() == shard.number());
    shards.remove(shard);
  }

  private void removed(@Nullable EntryKey key, @Nullable Entry entry, RemovalCause cause) {
    if (key != null && entry != null) {
      key.shard().forget(entry);
    }
    if (cause == RemovalCause.SIZE) {
      metrics.evictions.inc();
    } else if (cause == RemovalCause.EXPIRED) {
      metrics.expirations.inc();
    }
  }

  private long size() {
    entries.cleanUp();
    return entries.estimatedSize();
  }

  private long bytes() {
    entries.cleanUp();
    return entries.policy().eviction().orElseThrow().weightedSize().orElseThrow();
  }

  private Gauge<Long> sum(ToLongFunction<Watchlist> figure) {
    return () -> shards.stream().map(ShardResults::watchlist).mapToLong(figure).sum();
  }
}
