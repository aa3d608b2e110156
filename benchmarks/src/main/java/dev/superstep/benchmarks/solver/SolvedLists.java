package dev.superstep.benchmarks.solver;

import com.codahale.metrics.MetricRegistry;
import dev.superstep.node.solver.Read;
import dev.superstep.node.solver.Scan;
import dev.superstep.node.solver.Solver;
import dev.superstep.node.solver.SolverSettings;
import dev.superstep.node.solver.Write;
import dev.superstep.node.solver.WriteTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A list store behind the node's own solver. It takes none of the store's locks. */
final class SolvedLists implements WriteTarget, AutoCloseable {
  private final ListStore store;
  private final Solver<Object> solver;
  private final ThreadLocal<ListStore.Ranking> rankings;
  private final List<Append> step = new ArrayList<>();

  SolvedLists(ListStore store, int threads) {
    this.store = store;
    rankings = ThreadLocal.withInitial(store::newRanking);
    SolverSettings settings = SolverSettings.defaults().withThreads(threads);
    solver = new Solver<>(settings, Object::new, System::nanoTime, new MetricRegistry());
  }

  CompletableFuture<Float> read(int[] terms) {
    CompletableFuture<Float> result = new CompletableFuture<>();
    solver.submit(
        new Read<Object>() {
          @Override
          public @Nullable Scan<Object> begin() {
            result.complete(rankings.get().rank(terms));
            return null;
          }

          @Override
          public void fail(Throwable cause) {
            result.completeExceptionally(cause);
          }
        });
    return result;
  }

  CompletableFuture<Void> write(int[] terms, int document) {
    Append append = new Append(terms, document);
    solver.submit(append);
    return append.result;
  }

  @Override
  public void updateTerms(int share, int shares) {
    for (Append append : step) {
      for (int term : append.terms) {
        if (term % shares == share) {
          store.append(term, append.document);
        }
      }
    }
  }

  @Override
  public void finishStep() {
    step.clear();
  }

  @Override
  public void close() {
    solver.close();
  }

  private final class Append implements Write {
    private final int[] terms;
    private final int document;
    private final CompletableFuture<Void> result = new CompletableFuture<>();

    Append(int[] terms, int document) {
      this.terms = terms;
      this.document = document;
    }

    @Override
    public WriteTarget target() {
      return SolvedLists.this;
    }

    @Override
    public int size() {
      return 1;
    }

    @Override
    public int apply() {
      step.add(this);
      return terms.length;
    }

    @Override
    public void complete() {
      result.complete(null);
    }

    @Override
    public void fail(Throwable cause) {
      result.completeExceptionally(cause);
    }
  }
}
