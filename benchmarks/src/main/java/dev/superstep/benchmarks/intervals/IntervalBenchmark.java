package dev.superstep.benchmarks.intervals;

import dev.superstep.node.qtree.Interval;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.ThreadParams;

/** Two threads on one set. Half the intervals are points, and about ten cover any value. */
@State(Scope.Benchmark)
@Threads(2)
@Fork(value = 1, jvmArgsAppend = "-Xms2g")
@Warmup(iterations = 4, time = 1) // Long, since the compiler may have no core to itself.
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.SECONDS)
public class IntervalBenchmark {
  private static final long VALUES = 1L << 40;

  @Param({"qtree", "locked", "scan"})
  public String structure = "qtree";

  @Param({"10000", "1000000"})
  public int size;

  private final List<Interval<Integer>> present = new ArrayList<>();
  private IntervalSet set = new ScannedIntervals(0);

  @Setup
  public void fill() {
    set = IntervalSet.named(structure, size);
    for (int owner = 0; owner < size; owner++) {
      present.add(randomInterval(owner));
      set.add(present.getLast());
    }
  }

  /** An eviction and an insert. Each thread has owners of its own. */
  @Benchmark
  public void replace(ThreadParams thread) {
    int threads = thread.getThreadCount();
    int owner =
        ThreadLocalRandom.current().nextInt(size / threads) * threads + thread.getThreadIndex();
    Interval<Integer> fresh = randomInterval(owner);
    set.remove(present.set(owner, fresh));
    set.add(fresh);
  }

  @Benchmark
  public long lookUp() {
    return set.covering(ThreadLocalRandom.current().nextLong(VALUES));
  }

  /** Ten replacements and one look-up. */
  @Benchmark
  public long mixed(ThreadParams thread) {
    for (int i = 0; i < 10; i++) {
      replace(thread);
    }
    return lookUp();
  }

  @TearDown
  public void checkAnswers() {
    for (int i = 0; i < 5; i++) {
      long value = ThreadLocalRandom.current().nextLong(VALUES);
      long expected =
          present.stream().filter(each -> each.covers(value)).mapToLong(Interval::owner).sum();
      if (set.covering(value) != expected) {
        throw new IllegalStateException(structure + " gives a wrong answer for " + value);
      }
    }
  }

  private Interval<Integer> randomInterval(int owner) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    long lower = random.nextLong(VALUES);
    long width = random.nextBoolean() ? 0 : random.nextLong(40 * (VALUES / size));
    return new Interval<>(lower, lower + width, owner);
  }
}
