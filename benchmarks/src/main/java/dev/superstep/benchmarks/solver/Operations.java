package dev.superstep.benchmarks.solver;

import dev.superstep.benchmarks.frame.Corpus;
import dev.superstep.benchmarks.frame.QueryLog;
import dev.superstep.common.query.Query;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.node.clicks.WeightedTerm;
import dev.superstep.node.shard.Mutation;
import java.util.List;

/** What each numbered operation asks of the real index. */
final class Operations {
  static final int HITS = 10;

  /** The clicks of one query fall on this many documents. */
  private static final int CLICKED_PER_QUERY = 4;

  private final List<List<String>> queries;
  private final List<ShardQuery> searches;
  private final List<Corpus.Document> documents;

  /** Writes replace the given documents with one another's text, so the index keeps its size. */
  Operations(List<String> queries, List<Corpus.Document> documents) {
    this.queries = queries.stream().map(QueryLog::words).toList();
    this.documents = documents;
    searches = this.queries.stream().map(Operations::union).toList();
  }

  static ShardQuery union(List<String> words) {
    return ShardQuery.top(Query.Bool.anyOf(QueryLog.terms(words)), HITS).withCache(false);
  }

  List<Corpus.Document> documents() {
    return documents;
  }

  List<List<String>> queries() {
    return queries;
  }

  ShardQuery search(int operation) {
    return searches.get(operation % searches.size());
  }

  Mutation.Put put(int operation) {
    String id = documents.get(Mix.pick(~operation, documents.size())).id();
    return new Mutation.Put(id, documents.get(operation % documents.size()).source(), null);
  }

  Mutation.Click click(int operation) {
    int query = operation % queries.size();
    int choice = query * CLICKED_PER_QUERY + Mix.pick(~operation, CLICKED_PER_QUERY);
    return new Mutation.Click(
        queries.get(query), documents.get(Mix.pick(choice, documents.size())).id());
  }

  List<WeightedTerm> clickedTerms(int operation) {
    return queries.get(operation % queries.size()).stream()
        .map(term -> new WeightedTerm(term, 1))
        .toList();
  }
}
