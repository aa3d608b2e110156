package dev.superstep.node.shard;

import static com.google.common.base.Verify.verify;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.superstep.common.memory.MemoryBudget;
import dev.superstep.common.schema.Schema;
import dev.superstep.node.index.WriteBudget;
import dev.superstep.node.solver.Write;
import dev.superstep.node.solver.WriteTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * Brings a shard's batches to the solver in the order of their calls, analysing them on the way.
 */
final class WritePipeline {
  /*
   * Batches are analysed side by side, and may be ready in any order. The sequencer lets each into
   * the solver's queue when the one before is in it. A batch that deletes by query, or replaces much
   * text, takes many steps and keeps its turn until the last. Only a step can tell how much text that
   * is, so all but light batches wait for theirs.
   */

  /** Bounds the text that is being analysed or queued, whose analysed form is some times larger. */
  private static final int IN_FLIGHT_BYTES = 2 << 20;

  private static final int MUTATION_OVERHEAD = 256;

  /** Each of these may turn out to name the largest document, so few may share a step. */
  private static final int MAX_OF_UNKNOWN_SIZE = 8;

  private final ShardState state;
  private final ShardWriter writer;
  private final BatchAnalyzer analyzer;
  private final WriteBudget budget;
  private final MemoryBudget deletesByQuery;
  private final Semaphore inFlight = new Semaphore(IN_FLIGHT_BYTES);
  private final Sequencer sequencer = new Sequencer();

  private Schema longestSchema;

  /**
   * Those queued since a batch last waited for its step. It belongs to the batch whose turn it is.
   */
  private int ofUnknownSize;

  WritePipeline(
      ShardState state, WriteBudget budget, MemoryBudget deletesByQuery, Executor analysisThreads) {
    this.state = state;
    this.budget = budget;
    this.deletesByQuery = deletesByQuery;
    writer = new ShardWriter(state);
    analyzer = new BatchAnalyzer(state, analysisThreads);
    longestSchema = state.summary().schema();
  }

  CompletableFuture<List<WriteOutcome>> apply(WriteBatch batch) {
    int weight = weigh(batch);
    inFlight.acquireUninterruptibly(weight);
    CompletableFuture<List<PendingMutation>> analyzed = new CompletableFuture<>();
    BatchRun run = takeTurn(batch, analyzed);
    var _ = run.result().whenComplete((_, _) -> inFlight.release(weight));
    List<PendingMutation> mutations = new ArrayList<>(batch.mutations().size());
    for (Mutation mutation : batch.mutations()) {
      mutations.add(new PendingMutation(mutation, run.schema()));
    }
    var _ =
        analyzer
            .analyzeWaiting(mutations, run.result())
            .whenComplete((_, _) -> analyzed.complete(mutations));
    return run.result();
  }

  /** Runs a task alone, after every batch that was called before and before every later one. */
  <T> CompletableFuture<T> betweenBatches(Supplier<T> task) {
    CompletableFuture<CompletableFuture<T>> queued = new CompletableFuture<>();
    sequencer.add(
        () -> {
          queued.complete(state.alone(task));
          return queued;
        });
    return queued.thenCompose(result -> result);
  }

  private synchronized BatchRun takeTurn(
      WriteBatch batch, CompletableFuture<List<PendingMutation>> analyzed) {
    int growth = batch.schema().size() - longestSchema.size();
    if (growth > 0) {
      longestSchema = batch.schema();
    }
    BatchRun run = new BatchRun(batch, growth < 0 ? longestSchema : batch.schema());
    sequencer.add(
        () ->
            analyzed
                .thenCompose(ready -> budget.room().thenCompose(_ -> enqueue(run, ready, true)))
                .whenComplete(
                    (_, failure) -> {
                      if (failure != null) {
                        fail(run.result(), failure);
                      }
                    }));
    return run;
  }

  /** Completes when the rest of the batch is in the solver's queue, or later. */
  private CompletableFuture<Void> enqueue(BatchRun run, List<PendingMutation> rest, boolean first) {
    int plain = 0;
    while (plain < rest.size()
        && !(rest.get(plain).mutation() instanceof Mutation.DeleteMatching)) {
      plain++;
    }
    List<PendingMutation> part = rest.subList(0, plain);
    for (PendingMutation pending : part) {
      ofUnknownSize += pending.isOfUnknownSize() ? 1 : 0;
    }
    boolean light =
        plain == rest.size() && ofUnknownSize <= MAX_OF_UNKNOWN_SIZE && BatchAnalyzer.isLight(part);
    IntSupplier applyPart =
        () -> {
          if (first) {
            run.begin(writer, state.batches());
          }
          int applied = run.apply(writer, part, light ? Long.MAX_VALUE : BatchAnalyzer.STEP_BYTES);
          if (applied == rest.size()) {
            run.end(state.batches());
          }
          return applied;
        };
    if (light) {
      Runnable applyAll = () -> verify(applyPart.getAsInt() == rest.size());
      state.submit(new StepWrite(plain, applyAll, run::acknowledge, run.result()));
      return completedFuture(null);
    }
    ofUnknownSize = 0;
    return step(plain, applyPart)
        .thenCompose(applied -> proceed(run, rest.subList(applied, rest.size())));
  }

  /** Goes on with what a step has left of a batch. */
  private CompletableFuture<Void> proceed(BatchRun run, List<PendingMutation> left) {
    if (left.isEmpty()) {
      run.acknowledge();
      return completedFuture(null);
    }
    if (run.isRepeated()) {
      return enqueue(run, List.of(), false);
    }
    if (left.getFirst().mutation() instanceof Mutation.DeleteMatching delete) {
      return new MatchingDeleter(
              state, delete.query(), deletesByQuery, ids -> delete(ids, run.schema()))
          .run()
          .thenAccept(run::add)
          .thenCompose(_ -> enqueue(run, left.subList(1, left.size()), false));
    }
    return analyzer
        .analyzeNext(left)
        .thenCompose(_ -> budget.room())
        .thenCompose(_ -> enqueue(run, left, false));
  }

  private CompletableFuture<Void> delete(List<String> ids, Schema schema) {
    return delete(
        ids.stream()
            .map(id -> new PendingMutation(new Mutation.Delete(id, null), schema))
            .toList());
  }

  private CompletableFuture<Void> delete(List<PendingMutation> deletes) {
    return analyzer
        .analyze(deletes)
        .thenCompose(
            _ -> step(deletes.size(), () -> writer.apply(deletes, BatchAnalyzer.STEP_BYTES).size()))
        .thenCompose(
            applied ->
                applied == deletes.size()
                    ? completedFuture(null)
                    : delete(deletes.subList(applied, deletes.size())));
  }

  /** Queues a change that says how many mutations it applied, and gives that after its step. */
  private CompletableFuture<Integer> step(int documents, IntSupplier change) {
    CompletableFuture<Integer> done = new CompletableFuture<>();
    AtomicInteger applied = new AtomicInteger();
    state.submit(
        new StepWrite(
            documents,
            () -> applied.set(change.getAsInt()),
            () -> done.complete(applied.get()),
            done));
    return done;
  }

  /** A replica that has skipped a batch must apply no later one. */
  private void fail(CompletableFuture<?> result, Throwable failure) {
    Throwable cause =
        failure instanceof CompletionException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    state.fail(cause);
    result.completeExceptionally(cause);
  }

  /** At most half the bound, so that one batch can be analysed while another is applied. */
  private static int weigh(WriteBatch batch) {
    long bytes = MUTATION_OVERHEAD;
    for (Mutation mutation : batch.mutations()) {
      bytes += MUTATION_OVERHEAD + PendingMutation.bytesOf(mutation);
    }
    return (int) Math.min(bytes, IN_FLIGHT_BYTES / 2);
  }

  private final class StepWrite implements Write {
    private final int documents;
    private final Runnable change;
    private final Runnable acknowledge;
    private final CompletableFuture<?> result;

    StepWrite(int documents, Runnable change, Runnable acknowledge, CompletableFuture<?> result) {
      this.documents = documents;
      this.change = change;
      this.acknowledge = acknowledge;
      this.result = result;
    }

    @Override
    public WriteTarget target() {
      return writer;
    }

    @Override
    public int size() {
      return documents;
    }

    @Override
    public int apply() {
      state.checkUsable();
      change.run();
      state.writeApplied();
      return writer.takeTermUpdates();
    }

    @Override
    public void complete() {
      state.checkUsable();
      acknowledge.run();
    }

    @Override
    public void fail(Throwable cause) {
      WritePipeline.this.fail(result, cause);
    }
  }
}
