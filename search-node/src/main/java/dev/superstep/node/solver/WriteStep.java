package dev.superstep.node.solver;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run of neighbouring writes: applied in order by one leader, their terms then updated in shares,
 * and acknowledged after the barrier. A failure costs only the writes to the same target.
 */
final class WriteStep implements Turn {
  private final List<Write> writes;
  private final List<Touched> targets = new ArrayList<>(2);
  private final int leader;

  // Guarded by the schedule's lock while the step is open to helpers.
  private int shares = 1;
  private int claimed;

  WriteStep(List<Write> writes, int leader) {
    this.writes = writes;
    this.leader = leader;
  }

  int size() {
    return writes.size();
  }

  /** Applies the writes in order, and returns how many term updates they left. */
  long apply() {
    long termUpdates = 0;
    for (Write write : writes) {
      Touched touched = touch(write.target());
      if (touched.failure == null) {
        try {
          termUpdates += write.apply();
        } catch (Throwable thrown) {
          touched.failure = thrown;
        }
      }
    }
    return termUpdates;
  }

  void divide(int shares) {
    this.shares = shares;
  }

  int shares() {
    return shares;
  }

  boolean wantsHelp() {
    return claimed < shares;
  }

  int claim() {
    return claimed++;
  }

  /** Gives a helper the next share. */
  Turn.Help join() {
    int share = claim();
    return new Turn.Help(() -> updateTerms(share), leader);
  }

  void updateTerms(int share) {
    for (Touched touched : targets) {
      if (touched.failure == null) {
        try {
          touched.target.updateTerms(share, shares);
        } catch (Throwable thrown) {
          touched.failure = thrown;
        }
      }
    }
  }

  /** Ends the step and acknowledges its writes. Every share is done by now. */
  void finish() {
    for (Touched touched : targets) {
      if (touched.failure == null) {
        try {
          touched.target.finishStep();
        } catch (Throwable thrown) {
          touched.failure = thrown;
        }
      }
    }
    for (Write write : writes) {
      Throwable failure = touch(write.target()).failure;
      if (failure != null) {
        write.fail(failure);
        continue;
      }
      try {
        write.complete();
      } catch (Throwable thrown) {
        write.fail(thrown);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private Touched touch(WriteTarget target) {
    for (Touched touched : targets) {
      if (touched.target == target) {
        return touched;
      }
    }
    Touched touched = new Touched(target);
    targets.add(touched);
    return touched;
  }

  private static final class Touched {
    final WriteTarget target;
    volatile @Nullable Throwable failure;

    Touched(WriteTarget target) {
      this.target = target;
    }
  }
}
