package dev.superstep.node.shard;

import static java.util.concurrent.CompletableFuture.completedFuture;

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
import java.util.function.Supplier;

/**
 * Brings a shard's batches to the solver in the order of their calls, analysing them on the way.
 */
final class WritePipeline {
  /*
   * Batches are analysed side by side, and may be ready in any order. The sequencer lets each into
   * the solver's queue when the one before is in it. A batch that deletes by query takes many
   * steps, and keeps its turn until the last is queued.
   */

  /** Bounds the text that is being analysed or queued, whose analysed form is some times larger. */
  private static final int IN_FLIGHT_BYTES = 2 << 20;

  private static final int MUTATION_OVERHEAD = 256;

  private final ShardState state;
  private final ShardWriter writer;
  private final BatchAnalyzer analyzer;
  private final WriteBudget budget;
  private final Semaphore inFlight = new Semaphore(IN_FLIGHT_BYTES);
  private final Sequencer sequencer = new Sequencer();

  private Schema longestSchema;

  WritePipeline(ShardState state, WriteBudget budget, Executor analysisThreads) {
    this.state = state;
    this.budget = budget;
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
    var _ = analyzer.analyze(mutations).whenComplete((_, _) -> analyzed.complete(mutations));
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

  /** Completes when the rest of the batch is in the solver's queue. */
  private CompletableFuture<Void> enqueue(BatchRun run, List<PendingMutation> rest, boolean first) {
    int plain = 0;
    while (plain < rest.size()
        && !(rest.get(plain).mutation() instanceof Mutation.DeleteMatching)) {
      plain++;
    }
    List<PendingMutation> part = rest.subList(0, plain);
    Runnable applyPart =
        () -> {
          if (first) {
            run.begin(writer, state.batches());
          }
          run.apply(writer, part);
        };
    if (plain == rest.size()) {
      Runnable applyLast =
          () -> {
            applyPart.run();
            run.end(state.batches());
          };
      state.submit(new StepWrite(plain, applyLast, run::acknowledge, run.result()));
      return completedFuture(null);
    }
    Mutation.DeleteMatching delete = (Mutation.DeleteMatching) rest.get(plain).mutation();
    List<PendingMutation> after = rest.subList(plain + 1, rest.size());
    return step(plain, applyPart)
        .thenCompose(
            _ ->
                run.isRepeated()
                    ? enqueue(run, List.of(), false)
                    : new MatchingDeleter(state, delete.query(), ids -> delete(ids, run.schema()))
                        .run()
                        .thenAccept(run::add)
                        .thenCompose(_ -> enqueue(run, after, false)));
  }

  private CompletableFuture<Void> delete(List<String> ids, Schema schema) {
    List<PendingMutation> deletes =
        ids.stream().map(id -> new PendingMutation(new Mutation.Delete(id, null), schema)).toList();
    return analyzer
        .analyze(deletes)
        .thenCompose(_ -> step(deletes.size(), () -> deletes.forEach(writer::apply)));
  }

  private CompletableFuture<Void> step(int documents, Runnable change) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    state.submit(new StepWrite(documents, change, () -> done.complete(null), done));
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
