package dev.superstep.node.resultcache;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.query.Query;
import dev.superstep.common.ranking.Statistics;
import java.util.List;

/** What the cache reads of a shard. It does so only during a look-up. */
public interface LiveDocuments {
  Statistics statistics(List<Query.Term> terms);

  /** A live document, of which only the given terms and their fields' lengths are needed. */
  AnalyzedDocument project(String id, List<Query.Term> terms);
}
