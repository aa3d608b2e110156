package dev.superstep.node.blockcache;

/** How the block cache chooses what to keep. */
public enum Policy {
  /** Evicts the block that was read longest ago. */
  LRU,
  /** Gives a block credit for what decoding it costs, charges rent, and evicts who cannot pay. */
  LANDLORD,
  /** Holds 80% of the space for the lists most frequent in the long run; the rest is LRU. */
  STATIC_DYNAMIC;

  /** The policy with the best hit rate on real queries. */
  public static final Policy DEFAULT = STATIC_DYNAMIC;
}
