package dev.superstep.benchmarks.frame;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class WarmUpTest {
  @Test
  void goesOnWhileAnySideGetsFaster() {
    assertThat(WarmUp.areLevel(laps(6, _ -> new double[] {100, 50}))).isTrue();
    assertThat(WarmUp.areLevel(laps(30, lap -> new double[] {100, 50 + lap}))).isFalse();
  }

  @Test
  void aFewLevelLapsOrOneSlowOneDoNotEndIt() {
    assertThat(WarmUp.areLevel(laps(5, _ -> new double[] {100}))).isFalse();
    assertThat(WarmUp.areLevel(laps(12, lap -> new double[] {lap == 11 ? 90 : 10 * lap})))
        .isFalse();
  }

  @Test
  void saysWhenTheCapEndedIt() {
    List<Integer> run = new ArrayList<>();
    WarmUp warmUp =
        WarmUp.forAtMostLaps(
            8,
            lap -> {
              run.add(lap);
              return new double[] {1 + lap};
            });

    assertThat(warmUp.capped()).isTrue();
    assertThat(run).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void readsTheCompilersOfAProcess() {
    assertThat(Compilers.of(List.of(ProcessHandle.current()))).isPositive();
  }

  private static List<double[]> laps(int count, IntFunction<double[]> rates) {
    return IntStream.range(0, count).mapToObj(rates).toList();
  }
}
