package dev.superstep.node.qtree;

import dev.superstep.common.testing.Seeds;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Every operation must be atomic for its interval, whatever splits and merges run beside it. */
class QTreeLincheckIT {
  private static final int INTERVALS = 12;

  /** Nodes of three, half full at the start, so that a few operations split and merge them. */
  @Param(name = "interval", gen = IntGen.class, conf = "0:11")
  public static class Tree {
    private final QTree<Integer> tree = new QTree<>(3, Runnable::run);
    private final List<Interval<Integer>> intervals =
        IntStream.range(0, INTERVALS)
            .mapToObj(i -> new Interval<>(i / 2, i % 2 == 0 ? i / 2 : 30 - i, i))
            .toList();

    public Tree() {
      for (int i = 0; i < INTERVALS; i += 2) {
        tree.add(intervals.get(i));
      }
    }

    @Operation
    public boolean add(@Param(name = "interval") int i) {
      return tree.add(intervals.get(i));
    }

    @Operation
    public boolean remove(@Param(name = "interval") int i) {
      return tree.remove(intervals.get(i));
    }

    /** Looks up the interval's upper end, which a bound that is too low would hide. */
    @Operation
    public boolean take(@Param(name = "interval") int i) {
      return tree.takeCovering(intervals.get(i).upper(), found -> found.owner() == i) > 0;
    }

    @Operation
    public void compact() {
      tree.compact();
    }
  }

  public static class PlainSet {
    private final Set<Integer> present = new HashSet<>(List.of(0, 2, 4, 6, 8, 10));

    public boolean add(int i) {
      return present.add(i);
    }

    public boolean remove(int i) {
      return present.remove(i);
    }

    public boolean take(int i) {
      return present.remove(i);
    }

    public void compact() {}
  }

  @Test
  void isLinearizableInChosenInterleavings() {
    new ModelCheckingOptions()
        .sequentialSpecification(PlainSet.class)
        .threads(2)
        .actorsBefore(4)
        .actorsPerThread(3)
        .actorsAfter(8)
        .iterations(Seeds.scaled(4))
        .invocationsPerIteration(100)
        .check(Tree.class);
  }

  @Test
  void isLinearizableOnRealThreads() {
    new StressOptions()
        .sequentialSpecification(PlainSet.class)
        .threads(3)
        .actorsBefore(4)
        .actorsPerThread(4)
        .actorsAfter(8)
        .iterations(Seeds.scaled(10))
        .invocationsPerIteration(200)
        .check(Tree.class);
  }
}
