package dev.superstep.node.qtree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.testing.Seeds;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QTreeTest {
  @ParameterizedTest
  @ValueSource(ints = {3, 4, 32})
  void agreesWithPlainList(int capacity) {
    Seeds.run(
        1,
        random -> {
          QTree<Integer> tree = new QTree<>(capacity, Runnable::run);
          mirror(tree, random, 0, 30_000);
          Invariants.check(tree);
        });
  }

  /**
   * Each thread mirrors its own intervals, while the others split and merge the nodes they lie in.
   */
  @Test
  void agreesWithPlainListsUnderConcurrentUse() {
    Seeds.run(1, random -> shareOneTree(random.nextLong()));
  }

  private static void shareOneTree(long seed) throws Exception {
    QTree<Integer> tree;
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      QTree<Integer> shared = new QTree<>(4, threads);
      List<Callable<Void>> users = new ArrayList<>();
      for (int owner : List.of(0, 1, 2, 3)) {
        users.add(
            () -> {
              mirror(shared, new Random(seed + owner), owner, 20_000);
              return null;
            });
      }
      for (Future<Void> user : threads.invokeAll(users)) {
        user.get();
      }
      tree = shared;
    }
    Invariants.check(tree);
  }

  @Test
  void removalMarksSlotThatTheNextInsertReuses() {
    QTree<Integer> tree = new QTree<>(Runnable::run);
    List<Interval<Integer>> points = points(tree, 20);
    tree.remove(points.get(3));
    assertThat(tree.markedSlots()).isOne();
    tree.add(new Interval<>(99, 99, 0));
    assertThat(tree.markedSlots()).isZero();
  }

  @Test
  void compactsInTheBackgroundPastThreshold() {
    Queue<Runnable> background = new ArrayDeque<>();
    QTree<Integer> tree = new QTree<>(background::add);
    List<Interval<Integer>> points = points(tree, 5_000);
    int leaves = Invariants.check(tree).size();

    points.subList(0, 1_000).forEach(tree::remove);
    assertThat(background).isEmpty();
    points.subList(1_000, 4_990).forEach(tree::remove);
    assertThat(background).hasSize(1);
    assertThat(Invariants.check(tree)).hasSize(leaves);

    background.remove().run();
    assertThat(tree.markedSlots()).isZero();
    assertThat(Invariants.check(tree)).hasSizeLessThan(leaves / 10);
  }

  @Test
  void lookUpRebalancesWhatItEmpties() {
    QTree<Integer> tree = new QTree<>(_ -> {});
    IntStream.range(0, 500).forEach(i -> tree.add(new Interval<>(i, 1_000, 0)));
    assertThat(tree.takeCovering(1_000, _ -> true)).isEqualTo(500);
    assertThat(Invariants.check(tree)).hasSize(1);
    assertThat(tree.root().highestUpper).isEqualTo(Long.MIN_VALUE);
  }

  private static List<Interval<Integer>> points(QTree<Integer> tree, int count) {
    List<Interval<Integer>> points =
        IntStream.range(0, count).mapToObj(i -> new Interval<>(i, i, 0)).toList();
    points.forEach(tree::add);
    return points;
  }

  /** Grows and shrinks by turns, so that the tree gains and loses levels. */
  private static void mirror(QTree<Integer> tree, Random random, int owner, int operations) {
    List<Interval<Integer>> list = new ArrayList<>();
    for (int i = 0; i < operations; i++) {
      int choice = random.nextInt(100);
      if (choice < (i / 2_500 % 2 == 0 ? 70 : 15)) {
        long lower = value(random);
        long upper = random.nextInt(8) == 0 ? value(random) : lower + random.nextInt(4);
        list.add(new Interval<>(lower, upper, owner));
        assertThat(tree.add(list.getLast())).isTrue();
      } else if (choice < 85 && !list.isEmpty()) {
        Interval<Integer> gone = list.remove(random.nextInt(list.size()));
        assertThat(tree.add(gone)).isFalse();
        assertThat(tree.remove(gone)).isTrue();
        assertThat(tree.remove(gone)).isFalse();
      } else {
        long value = value(random);
        int kind = random.nextInt(12);
        Predicate<Interval<Integer>> takes = found -> Math.floorMod(found.upper(), 4) == kind;
        Set<Interval<Integer>> offered = new HashSet<>();
        tree.takeCovering(
            value,
            found -> {
              if (found.owner() != owner) {
                return false;
              }
              assertThat(offered.add(found)).as("offered once").isTrue();
              return takes.test(found);
            });
        assertThat(offered)
            .isEqualTo(new HashSet<>(list.stream().filter(each -> each.covers(value)).toList()));
        list.removeIf(each -> each.covers(value) && takes.test(each));
      }
    }
  }

  private static long value(Random random) {
    return switch (random.nextInt(60)) {
      case 0 -> Long.MIN_VALUE;
      case 1 -> Long.MAX_VALUE;
      default -> random.nextInt(400) - 200;
    };
  }
}
