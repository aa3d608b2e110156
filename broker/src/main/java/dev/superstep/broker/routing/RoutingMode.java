package dev.superstep.broker.routing;

/** How time is cut into intervals, and what moves when one ends. */
public enum RoutingMode {
  /** Intervals of one fixed length. */
  CLOCK,
  /** Intervals of random lengths, so that an outsider cannot tell when the next begins. */
  RANDOM,
  /** A query belongs to a fixed slot; all or some of the slots are dealt anew each interval. */
  TABLE
}
