package dev.superstep.node.search;

import dev.superstep.common.search.Hit;
import java.util.List;

/** One thread's best hits so far. */
sealed interface Ranker permits ScoreRanker, SortRanker {
  /** Takes in the matches of a slice that comes after all it has seen. */
  void rank(Clause query, Slice slice);

  /** The hits, best first. */
  List<Hit> hits();
}
