package dev.superstep.broker.routing;

/** Finds, in constant time, the interval that a query is in. Times are epoch milliseconds. */
final class Schedule {
  /**
   * A stretch of time in which a query stays where it is.
   *
   * @param seed what the replicas are ranked by
   * @param end the first moment of the next assignment
   */
  record Assignment(long seed, long start, long end) {}

  private final RoutingSettings settings;
  private final Keys keys;

  Schedule(RoutingSettings settings, Keys keys) {
    this.settings = settings;
    this.keys = keys;
  }

  Assignment at(long time, long queryHash, int replicas) {
    // With more replicas each sees fewer of the queries, and needs longer to warm its cache.
    long length = settings.period().toMillis() * Math.max(1, replicas);
    long subject =
        settings.mode() == RoutingMode.TABLE
            ? Math.floorMod(queryHash, settings.slots())
            : queryHash;
    long delay = Math.floorMod(subject, settings.groups()) * (length / settings.groups());
    long interval = Math.floorDiv(time - delay, length);
    return switch (settings.mode()) {
      case CLOCK ->
          new Assignment(
              seed(subject, interval), interval * length + delay, (interval + 1) * length + delay);
      case RANDOM -> {
        long near = randomStart(interval, length) + delay;
        yield time < near
            ? new Assignment(
                seed(subject, interval - 1), randomStart(interval - 1, length) + delay, near)
            : new Assignment(
                seed(subject, interval), near, randomStart(interval + 1, length) + delay);
      }
      case TABLE -> {
        // Slots take turns: each is dealt movedShare times an interval, from a phase of its own.
        long share = Math.round(settings.movedShare() * 1000);
        long phase = subject * 1000 / settings.slots();
        long deal = Math.floorDiv(interval * share + phase, 1000);
        yield new Assignment(
            seed(subject, deal),
            Math.ceilDiv(deal * 1000 - phase, share) * length + delay,
            Math.ceilDiv((deal + 1) * 1000 - phase, share) * length + delay);
      }
    };
  }

  /**
   * Summing random lengths would need the whole history. Instead each start is a point of a regular
   * grid, put off at random by up to spread × length; two starts then lie (1 ± spread) × length
   * apart.
   */
  private long randomStart(long interval, long length) {
    long latest = (long) (settings.spread() * length);
    return interval * length
        + Math.floorMod(keys.lengths().hashLong(interval).asLong(), latest + 1);
  }

  private long seed(long subject, long interval) {
    return keys.seeds().newHasher().putLong(interval).putLong(subject).hash().asLong();
  }
}
