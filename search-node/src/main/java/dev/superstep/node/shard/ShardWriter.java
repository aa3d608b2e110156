package dev.superstep.node.shard;

import static dev.superstep.common.error.SuperstepException.quote;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.document.AnalyzedField;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.schema.Schema;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.node.clicks.DocumentClicks;
import dev.superstep.node.index.ShardIndex;
import dev.superstep.node.solver.WriteTarget;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides and carries out mutations, inside a write step. */
final class ShardWriter implements WriteTarget {
  private final ShardState state;
  private final ShardIndex index;
  private int termUpdates;

  ShardWriter(ShardState state) {
    this.state = state;
    index = state.index();
  }

  void extend(Schema schema) {
    if (schema.size() > index.schema().size()) {
      index.extend(schema);
    }
  }

  /**
   * Applies mutations until the documents that they name add up to {@code maxBytes}, and returns
   * the outcomes of those it came to. An exception leaves the index in no known state.
   */
  List<WriteOutcome> apply(List<PendingMutation> mutations, long maxBytes) {
    List<WriteOutcome> outcomes = new ArrayList<>();
    for (long bytes = 0; outcomes.size() < mutations.size() && bytes < maxBytes; ) {
      PendingMutation pending = mutations.get(outcomes.size());
      outcomes.add(apply(pending));
      bytes += pending.release();
    }
    return outcomes;
  }

  /** A rejection changes nothing. */
  private WriteOutcome apply(PendingMutation pending) {
    return switch (pending.mutation()) {
      case Mutation.Put put -> write(pending, put.id(), put.ifVersion());
      case Mutation.Patch patch -> write(pending, patch.id(), patch.ifVersion());
      case Mutation.Delete delete -> delete(pending, delete.id(), delete.ifVersion());
      case Mutation.Click click -> click(click);
      case Mutation.SetClicks set -> setClicks(set.clicks());
      case Mutation.DeleteMatching _ ->
          throw new IllegalArgumentException("a delete by query comes here as plain deletes");
    };
  }

  /** Returns how many term updates were left since the last call. */
  int takeTermUpdates() {
    int taken = termUpdates;
    termUpdates = 0;
    return taken;
  }

  @Override
  public void updateTerms(int share, int shares) {
    if (state.isUsable()) {
      index.updateTerms(share, shares);
      state.results().findCandidates(share, shares);
    }
  }

  @Override
  public void finishStep() {
    if (state.isUsable()) {
      index.finishStep();
      state.results().finishStep();
      state.refreshSummary();
    }
  }

  private WriteOutcome write(PendingMutation pending, String id, @Nullable Long ifVersion) {
    StoredDocument current = pending.lookUp(index);
    long version = current == null ? 0 : current.version();
    if (ifVersion != null && ifVersion != version) {
      return conflict(id, ifVersion, version);
    }
    AnalyzedDocument document;
    try {
      document = pending.written();
    } catch (SuperstepException e) {
      return WriteOutcome.rejected(e.code(), e.getMessage());
    } catch (RuntimeException e) {
      // Analysis fails alike on every replica. To stop here would stop them all, for good.
      return WriteOutcome.rejected(
          Code.INTERNAL, "document " + quote(id) + " could not be analysed: " + e.getClass());
    }
    if (document == null) {
      return missing(id);
    }
    remove(pending);
    long sequence = index.add(document, version + 1);
    state.results().added(document, sequence, version + 1);
    count(document);
    return WriteOutcome.written(version + 1, current != null);
  }

  private WriteOutcome delete(PendingMutation pending, String id, @Nullable Long ifVersion) {
    StoredDocument current = pending.lookUp(index);
    long version = current == null ? 0 : current.version();
    if (ifVersion != null && ifVersion != version) {
      return conflict(id, ifVersion, version);
    }
    remove(pending);
    state.clicks().remove(id);
    return WriteOutcome.applied(current != null);
  }

  private WriteOutcome click(Mutation.Click click) {
    if (index.sequence(click.id()) < 0) {
      return missing(click.id());
    }
    state.clicks().click(click.terms(), click.id());
    return WriteOutcome.applied(true);
  }

  private WriteOutcome setClicks(DocumentClicks clicks) {
    if (index.sequence(clicks.id()) < 0) {
      return missing(clicks.id());
    }
    state.clicks().set(clicks);
    return WriteOutcome.applied(true);
  }

  private void remove(PendingMutation pending) {
    AnalyzedDocument replaced = pending.replaced(index);
    if (replaced != null) {
      state.results().removed(replaced, index.sequence(replaced.id()));
      index.remove(replaced);
      count(replaced);
    }
  }

  private void count(AnalyzedDocument document) {
    for (AnalyzedField field : document.fields()) {
      if (field instanceof AnalyzedField.Tokens tokens) {
        termUpdates += tokens.terms().length;
      }
    }
  }

  private static WriteOutcome missing(String id) {
    return WriteOutcome.rejected(Code.NOT_FOUND, "there is no document " + quote(id));
  }

  private static WriteOutcome conflict(String id, long expected, long version) {
    String actual = version == 0 ? "does not exist" : "is at version " + version;
    String wanted = expected == 0 ? "no document" : "version " + expected;
    return WriteOutcome.rejected(
        Code.ABORTED, "document " + quote(id) + " " + actual + ", but " + wanted + " was expected");
  }
}
