package dev.superstep.node.resultcache;

/** Why a search had to be solved. */
enum Miss {
  /** The query has not been seen lately. */
  NEW,
  /** It has been seen too seldom to be cached. */
  UNADMITTED,
  /** Its entry made room for others, or its routing interval ended. */
  EVICTED,
  /** Writes dropped its entry. */
  INVALIDATED,
  /** The page lies beyond the entry's hits. */
  DEPTH,
  /** The weights moved, and the entry cannot prove its ranking under the new ones. */
  WEIGHTS
}
