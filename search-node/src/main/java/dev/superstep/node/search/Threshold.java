package dev.superstep.node.search;

/**
 * A score that every hit of a search reaches. Threads raise it with no lock: a lost update leaves
 * another thread's value, which is lower but as true.
 */
final class Threshold {
  private volatile float score;

  float get() {
    return score;
  }

  void raiseTo(float reached) {
    if (reached > score) {
      score = reached;
    }
  }
}
