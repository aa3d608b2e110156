package dev.superstep.common.server;

import java.util.Locale;

/** What an API key allows. Each role includes those before it. */
public enum Role {
  /** Search, get, export, status and metrics. */
  READ,
  /** Also write and delete documents, and record clicks. */
  WRITE,
  /** Also change collections, synonyms, pins and the cluster. */
  ADMIN;

  /** Whether this role may do what {@code needed} may. */
  public boolean includes(Role needed) {
    return compareTo(needed) >= 0;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
