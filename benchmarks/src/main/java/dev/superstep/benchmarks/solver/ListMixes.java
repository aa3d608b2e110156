package dev.superstep.benchmarks.solver;

import dev.superstep.benchmarks.frame.QueryLog;
import dev.superstep.benchmarks.frame.Report;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;

/** The solver beside all three rivals, on a list store. */
final class ListMixes {
  private final Duration length;
  private final Map<String, Integer> termNumbers = new HashMap<>();
  private final List<int[]> queries;
  private final List<int[]> documents;

  ListMixes(Operations operations, Duration length) {
    this.length = length;
    queries = operations.queries().stream().map(this::numbered).toList();
    documents =
        operations.documents().stream().map(each -> numbered(QueryLog.words(each.body()))).toList();
  }

  void run(int threads, Report report) {
    for (Mix mix : Mix.ALL) {
      // A click lists a document under the few terms of a query, not under all of its own.
      Trial trial = new Trial(mix, mix.clicks() ? queries : documents);
      List<Rival> rivals =
          List.of(
              new Rival.ExclusiveWrites(trial.store),
              new Rival.AllTermLocks(trial.store),
              new Rival.OneTermLock(trial.store));
      try (SolvedLists solver = new SolvedLists(trial.store, threads)) {
        Map<String, Function<Clients, Clients.Result>> contenders = new LinkedHashMap<>();
        contenders.put("solver", clients -> trial.run(solver, clients));
        rivals.forEach(rival -> contenders.put(rival.name(), clients -> trial.run(rival, clients)));
        Rounds rounds = new Rounds(contenders, Rounds.CLIENTS, length);
        for (Rival rival : rivals) {
          report.add(
              rounds
                  .compare("lists/" + mix.name() + "/" + rival.name(), "solver", rival.name())
                  .mismatches(trial.mismatches.sum()));
        }
      }
    }
  }

  private int[] numbered(List<String> words) {
    return words.stream()
        .mapToInt(word -> termNumbers.computeIfAbsent(word, _ -> termNumbers.size()))
        .distinct()
        .sorted()
        .toArray();
  }

  /** Checks that no posting is lost, and that writes only ever raise a query's best scores. */
  private final class Trial {
    private final Mix mix;
    private final List<int[]> written;
    private final ListStore store;
    private final float[] initialAnswers = new float[queries.size()];
    private final LongAdder postings = new LongAdder();
    private final LongAdder mismatches = new LongAdder();

    Trial(Mix mix, List<int[]> written) {
      this.mix = mix;
      this.written = written;
      store = new ListStore(termNumbers.size(), written);
      ListStore.Ranking ranking = store.newRanking();
      for (int query = 0; query < initialAnswers.length; query++) {
        initialAnswers[query] = ranking.rank(queries.get(query));
      }
    }

    Clients.Result run(SolvedLists solver, Clients clients) {
      return checked(clients.queueing(operation -> submit(solver, operation)));
    }

    Clients.Result run(Rival rival, Clients clients) {
      ThreadLocal<ListStore.Ranking> rankings = ThreadLocal.withInitial(store::newRanking);
      return checked(
          clients.onOwnThreads(
              operation -> {
                if (mix.isWrite(operation)) {
                  rival.write(termsToWrite(operation), documentOf(operation));
                } else {
                  int query = operation % queries.size();
                  check(query, rival.read(queries.get(query), rankings.get()));
                }
              }));
    }

    private CompletableFuture<Void> submit(SolvedLists solver, int operation) {
      if (mix.isWrite(operation)) {
        return solver.write(termsToWrite(operation), documentOf(operation));
      }
      int query = operation % queries.size();
      return solver.read(queries.get(query)).thenAccept(answer -> check(query, answer));
    }

    private int[] termsToWrite(int operation) {
      int[] terms = written.get(operation % written.size());
      postings.add(terms.length);
      return terms;
    }

    private int documentOf(int operation) {
      return Mix.pick(~operation, store.documents());
    }

    private void check(int query, float answer) {
      float initial = initialAnswers[query];
      if (mix.writePercent() == 0 ? answer != initial : answer < initial) {
        mismatches.increment();
      }
    }

    private Clients.Result checked(Clients.Result result) {
      mismatches.add(Math.abs(store.reset() - postings.sumThenReset()));
      return result;
    }
  }
}
