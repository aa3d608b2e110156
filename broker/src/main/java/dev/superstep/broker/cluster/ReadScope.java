package dev.superstep.broker.cluster;

import static dev.superstep.common.error.SuperstepException.invalid;
import static dev.superstep.common.error.SuperstepException.quote;

import dev.superstep.proto.internal.Freshness;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * What all the reads of one request share: the collection, the writes they must see, and the time
 * they have.
 *
 * <p>Once a shard has answered, later reads ask only for at least the state of that answer. A
 * request thus pays for strictness once a shard, and never goes back in time on another replica.
 */
public final class ReadScope {
  private static final long UNREAD = -1;

  private final CollectionView collection;
  private final Freshness.Level level;
  private final WriteToken token;
  private final Caller caller;
  private final long deadline;
  private final AtomicLongArray seen;

  ReadScope(
      CollectionView collection,
      Freshness.Level level,
      WriteToken token,
      Caller caller,
      long deadline) {
    this.collection = collection;
    this.level = level;
    this.token = token;
    this.caller = caller;
    this.deadline = deadline;
    long[] unread = new long[collection.shards()];
    Arrays.fill(unread, UNREAD);
    seen = new AtomicLongArray(unread);
  }

  static Freshness.Level parseLevel(String consistency) {
    return switch (consistency.toLowerCase(Locale.ROOT)) {
      case "", "fresh" -> Freshness.Level.FRESH;
      case "strict" -> Freshness.Level.STRICT;
      case "any" -> Freshness.Level.ANY;
      default ->
          throw invalid("\"consistency\" must be fresh, strict or any, not " + quote(consistency));
    };
  }

  public CollectionView collection() {
    return collection;
  }

  public String requestId() {
    return caller.requestId();
  }

  public Caller caller() {
    return caller;
  }

  /** When the request fails, by {@link System#nanoTime()}. */
  public long deadline() {
    return deadline;
  }

  /** What a replica must have applied before it answers the next read of this shard. */
  public Freshness freshness(int shard) {
    long earlier = seen.get(shard);
    if (earlier != UNREAD) {
      return Freshness.newBuilder().setLevel(Freshness.Level.ANY).setMinIndex(earlier).build();
    }
    Freshness.Builder freshness =
        Freshness.newBuilder().setLevel(level).setMinIndex(token.index(collection.uid(), shard));
    if (level == Freshness.Level.FRESH) {
      long acknowledged = collection.acknowledged(shard);
      if (acknowledged == CollectionView.UNKNOWN) {
        freshness.setLevel(Freshness.Level.STRICT);
      } else {
        freshness.setMinIndex(Math.max(freshness.getMinIndex(), acknowledged));
      }
    }
    return freshness.build();
  }

  /** Notes that a read with this freshness was answered from the state at this index. */
  void answered(int shard, Freshness asked, long index) {
    seen.accumulateAndGet(shard, Math.max(index, asked.getMinIndex()), Math::max);
    if (asked.getLevel() == Freshness.Level.STRICT
        && collection.acknowledged(shard) == CollectionView.UNKNOWN) {
      collection.acknowledge(shard, index);
    }
  }
}
