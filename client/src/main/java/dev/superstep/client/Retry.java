package dev.superstep.client;

/** How a kind of call may be repeated. */
public enum Retry {
  /** A read: tried on every broker, and for a few seconds, since somebody is waiting. */
  READ,
  /** A write that is safe to repeat: tried until the client's timeout, which spans an election. */
  WRITE,
  /** A long change, or one that is unsafe to repeat: tried again only if it was never sent. */
  ONCE
}
