package dev.superstep.node.resultcache;

import dev.superstep.common.ranking.Weights;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.ShardQuery;
import java.util.List;

/**
 * The very best hits under some weights, in order.
 *
 * @param complete whether they are all the matches
 */
record Ranking(Weights weights, List<Hit> hits, boolean complete) {
  /** Whether the search's whole page is here. */
  boolean holds(ShardQuery search) {
    return complete || hits.size() - Pages.start(hits, search) >= search.limit();
  }
}
