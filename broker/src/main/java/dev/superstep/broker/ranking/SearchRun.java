package dev.superstep.broker.ranking;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.broker.cluster.CollectionView;
import dev.superstep.broker.cluster.Futures;
import dev.superstep.broker.cluster.Limits;
import dev.superstep.broker.cluster.ReadScope;
import dev.superstep.broker.cluster.ShardReply;
import dev.superstep.broker.query.SearchPlan;
import dev.superstep.broker.routing.Route;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.query.Queries;
import dev.superstep.common.query.Query;
import dev.superstep.common.ranking.Statistics;
import dev.superstep.common.ranking.Weights;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.HitOrder;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.ShardQuery;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.common.wire.QueryCodec;
import dev.superstep.common.wire.SearchCodec;
import dev.superstep.proto.internal.ReadCall;
import dev.superstep.proto.internal.StatisticsCall;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.ShardReport;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One search from its plan to its answer. Its rounds follow each other, so only {@link #documents},
 * which the fetches of one round share, is used by several threads at once.
 */
final class SearchRun {
  private final Searches.Shared shared;
  private final FanOut fanOut;
  private final ReadScope scope;
  private final SearchPlan plan;
  private final MemoryBudget.Claim pageBytes;
  private final DocumentFetcher fetcher;
  private final Executor presenter;
  private final int shards;
  private final Route route;
  private final List<List<String>> orders;

  /** The terms to weigh across shards: none for one shard, or if a cursor brings the weights. */
  private final List<Query.Term> terms;

  private Statistics statistics = Statistics.EMPTY;
  private @Nullable Weights weights;
  private boolean reweighed;

  /** The shards that solved the query in some round; the next would find what that one cached. */
  private final BitSet solved = new BitSet();

  /** What has been fetched, by {@link #key}. The page's part carries over to a new ranking. */
  private final Map<Long, StoredDocument> documents = new ConcurrentHashMap<>();

  /** The last page's hits that have, in some round, been written between ranking and fetching. */
  private List<Page.Entry> changing = List.of();

  /** One shard's part in a round of ranking. */
  private record Ranking(int shard, String node, ShardAnswer answer) {}

  /** {@code presenter} builds the answer, which may mean analysing every document on the page. */
  SearchRun(
      Searches.Shared shared,
      FanOut fanOut,
      SearchPlan plan,
      MemoryBudget.Claim pageBytes,
      Executor presenter) {
    this.shared = shared;
    this.fanOut = fanOut;
    this.plan = plan;
    this.pageBytes = pageBytes;
    this.presenter = presenter;
    fetcher = shared.fetcher().countingIn(pageBytes);
    scope = fanOut.scope();
    CollectionView collection = scope.collection();
    shards = collection.shards();
    weights = plan.pinnedWeights();
    terms = (shards == 1 || weights != null) ? List.of() : Queries.scoredTerms(plan.query());
    route = shared.router().route(collection.uid(), plan.query());
    orders = new ArrayList<>(shards);
    for (int shard = 0; shard < shards; shard++) {
      List<String> replicas = collection.replicas(shard);
      boolean asBefore = shard > 0 && replicas.equals(collection.replicas(shard - 1));
      orders.add(asBefore ? orders.getLast() : route.order(replicas));
    }
  }

  CompletableFuture<SearchResponse> start() {
    if (terms.isEmpty()) {
      return rank();
    }
    Statistics remembered = shared.statistics().recall(scope.collection().uid(), terms);
    if (remembered == null) {
      return weigh().thenCompose(_ -> rank());
    }
    statistics = remembered;
    weights = Weights.of(remembered);
    return rank();
  }

  private CompletableFuture<Void> weigh() {
    shared.statisticsRounds().inc();
    StatisticsCall.Builder builder = StatisticsCall.newBuilder();
    terms.forEach(term -> builder.addTerms(QueryCodec.encodeTerm(term)));
    StatisticsCall call = builder.build();
    return fanOut
        .ask(orders::get, _ -> ReadCall.newBuilder().setStatistics(call))
        .thenAccept(
            replies -> {
              Statistics sum = null;
              for (ShardReply shard : replies) {
                if (shard != null) {
                  Statistics part = SearchCodec.decode(shard.reply().getStatistics());
                  sum = sum == null ? part : sum.plus(part);
                }
              }
              adopt(requireNonNull(sum));
            });
  }

  /** Takes the shards' current statistics, and tells whether they move the weights. */
  @CanIgnoreReturnValue
  private boolean adopt(Statistics current) {
    if (weights != null && current.equals(statistics)) {
      return false;
    }
    if (fanOut.isWhole()) {
      shared.statistics().remember(scope.collection().uid(), terms, current, statistics);
    }
    statistics = current;
    Weights before = weights;
    weights = Weights.of(current);
    return !weights.equals(before);
  }

  private CompletableFuture<SearchResponse> rank() {
    Weights sent = weights;
    CompletableFuture<List<@Nullable ShardReply>> replies =
        fanOut.ask(orders::get, new SearchCalls());
    if (!changing.isEmpty()) {
      replies = replies.thenCombine(fetchChanging(), (ranked, _) -> ranked);
    }
    return replies.thenCompose(ranked -> blend(decode(ranked), sent));
  }

  private List<Ranking> decode(List<@Nullable ShardReply> replies) {
    List<Ranking> rankings = new ArrayList<>(shards);
    for (int shard = 0; shard < shards; shard++) {
      ShardReply reply = replies.get(shard);
      if (reply != null) {
        shared.router().sent(reply.node());
        rankings.add(
            new Ranking(shard, reply.node(), SearchCodec.decode(reply.reply().getSearch())));
      }
    }
    return rankings;
  }

  private CompletableFuture<SearchResponse> blend(List<Ranking> rankings, @Nullable Weights sent) {
    List<List<Hit>> hits = new ArrayList<>(Collections.nCopies(shards, List.of()));
    Statistics sum = null;
    boolean approximate = false;
    for (Ranking ranking : rankings) {
      ShardAnswer answer = ranking.answer();
      hits.set(ranking.shard(), answer.hits());
      if (!answer.cached()) {
        solved.set(ranking.shard());
      }
      sum = sum == null ? answer.statistics() : sum.plus(answer.statistics());
      approximate |= answer.approximate();
    }
    Statistics current = requireNonNull(sum);
    // A search that has spent its time budget does not get a second one.
    if (!terms.isEmpty() && adopt(current) && !reweighed && !approximate) {
      reweighed = true;
      shared.reweighings().inc();
      return rank();
    }
    Page page = Page.blend(hits, HitOrder.of(plan.sort()), plan.offset(), plan.limit());
    Supplier<Weights> used = () -> sent == null ? Weights.of(current) : sent;
    return fetch(page, rankings)
        .thenCompose(
            _ -> {
              List<StoredDocument> found = documentsOf(page);
              return found.size() == page.entries().size()
                  ? CompletableFuture.supplyAsync(
                      () -> answer(page, found, rankings, used), presenter)
                  : rankAgain(page);
            });
  }

  private CompletableFuture<Void> fetch(Page page, List<Ranking> rankings) {
    List<CompletableFuture<Void>> fetches = new ArrayList<>(rankings.size());
    for (Ranking ranking : rankings) {
      int shard = ranking.shard();
      List<Hit> wanted = new ArrayList<>();
      for (Page.Entry entry : page.entries()) {
        if (entry.shard() == shard && (changing.isEmpty() || document(entry) == null)) {
          wanted.add(entry.hit());
        }
      }
      if (!wanted.isEmpty()) {
        prefer(shard, ranking.node());
        fetches.add(keep(shard, fetcher.fetch(scope, shard, orders.get(shard), wanted)));
      }
    }
    return Futures.all(fetches);
  }

  /** Sends the rest of this search's calls for a shard to the node that has answered for it. */
  private void prefer(int shard, String node) {
    List<String> order = orders.get(shard);
    if (order.isEmpty() || !order.getFirst().equals(node)) {
      orders.set(shard, Stream.concat(Stream.of(node), order.stream()).distinct().toList());
    }
  }

  /** The page's documents in order, less those that have changed. */
  private List<StoredDocument> documentsOf(Page page) {
    List<StoredDocument> found = new ArrayList<>(page.entries().size());
    for (Page.Entry entry : page.entries()) {
      StoredDocument document = document(entry);
      if (document != null) {
        found.add(document);
      }
    }
    return found;
  }

  private CompletableFuture<SearchResponse> rankAgain(Page page) {
    if (System.nanoTime() - scope.deadline() >= 0) {
      throw new SuperstepException(
          Code.DEADLINE_EXCEEDED, "the hits kept changing before they could be fetched; try again");
    }
    shared.rerankings().inc();
    carryOver(page);
    return rank();
  }

  /**
   * Keeps the page's settled documents and lets go of all else. A hit that changed in an earlier
   * round still counts as changing, or two such hits could take turns at spoiling the page.
   */
  private void carryOver(Page page) {
    Set<String> changedBefore =
        changing.stream().map(entry -> entry.hit().id()).collect(Collectors.toSet());
    changing = new ArrayList<>();
    Set<Long> settled = new HashSet<>();
    for (Page.Entry entry : page.entries()) {
      if (document(entry) == null || changedBefore.contains(entry.hit().id())) {
        changing.add(entry);
      } else {
        settled.add(key(entry.shard(), entry.hit().sequence()));
      }
    }
    documents.keySet().retainAll(settled);
    pageBytes.resize(documents.values().stream().mapToLong(kept -> kept.source().length).sum());
  }

  /**
   * Asks for the documents that changed last time right behind the search itself. A node then takes
   * both in one step, so even a document that is rewritten all the time is caught as it was ranked.
   */
  private CompletableFuture<Void> fetchChanging() {
    List<CompletableFuture<Void>> fetches = new ArrayList<>();
    changing.stream()
        .filter(entry -> !fanOut.isMissing(entry.shard()))
        .collect(Collectors.groupingBy(Page.Entry::shard))
        .forEach(
            (shard, entries) -> {
              List<String> ids = entries.stream().map(entry -> entry.hit().id()).toList();
              fetches.add(keep(shard, fetcher.current(scope, shard, orders.get(shard), ids)));
            });
    return Futures.all(fetches);
  }

  private CompletableFuture<Void> keep(int shard, CompletableFuture<List<StoredDocument>> fetch) {
    CompletableFuture<Void> kept =
        fetch.thenAccept(
            found ->
                found.forEach(
                    document -> documents.put(key(shard, document.sequence()), document)));
    // The broker's own lack of memory is no failure of the shard, to be left out of the answer.
    return kept.exceptionallyCompose(
        _ -> pageBytes.isClosed() ? kept : fanOut.tolerating(shard, kept));
  }

  private @Nullable StoredDocument document(Page.Entry entry) {
    return documents.get(key(entry.shard(), entry.hit().sequence()));
  }

  private long key(int shard, long sequence) {
    return sequence * shards + shard;
  }

  private SearchResponse answer(
      Page page, List<StoredDocument> found, List<Ranking> rankings, Supplier<Weights> used) {
    SearchResponse.Builder response = SearchResponse.newBuilder();
    long bytes = 0;
    for (int rank = 0; rank < found.size(); rank++) {
      StoredDocument document = found.get(rank);
      bytes += document.source().length;
      Limits.checkPageBytes(bytes);
      response.addHits(plan.hit(page.entries().get(rank).hit(), document, used));
    }
    if (page.more()) {
      Page.Entry last = page.entries().getLast();
      response.setCursor(plan.cursorAfter(last.shard(), last.hit(), used.get()));
    }
    List<ShardAnswer> answers = new ArrayList<>(rankings.size());
    boolean exact = rankings.size() == shards;
    int nextShard = 0;
    for (Ranking ranking : rankings) {
      ShardAnswer answer = ranking.answer();
      answers.add(answer);
      exact &= answer.totalExact();
      response
          .setTotal(response.getTotal() + answer.total())
          .setApproximate(response.getApproximate() || answer.approximate())
          .addShards(
              ShardReport.newBuilder()
                  .setShard(ranking.shard())
                  .setNode(ranking.node())
                  .setCached(!solved.get(ranking.shard())));
      while (nextShard++ < ranking.shard()) {
        response.addMissingShards(nextShard - 1);
      }
    }
    while (nextShard < shards) {
      response.addMissingShards(nextShard++);
    }
    return response
        .setTotalExact(exact)
        .setPartial(rankings.size() < shards)
        .addAllFacets(plan.facets(answers))
        .build();
  }

  /** Makes each shard's call, and encodes the query once if it is the same for all. */
  private final class SearchCalls implements IntFunction<ReadCall.Builder> {
    private @Nullable ShardQuery encoded;
    private dev.superstep.proto.internal.ShardQuery message =
        dev.superstep.proto.internal.ShardQuery.getDefaultInstance();

    @Override
    public ReadCall.Builder apply(int shard) {
      ShardQuery query =
          plan.shardQuery(shard, weights).withKeepFor(route.keepFor(orders.get(shard).size()));
      if (!query.equals(encoded)) {
        encoded = query;
        message = SearchCodec.encode(query);
      }
      return ReadCall.newBuilder().setSearch(message);
    }
  }
}
