package dev.superstep.node.index.segment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.memory.MemoryBudget;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeletedCountsTest {
  @Test
  void aTableThatCannotBeWrittenGoesOnTheHeapAndIsCounted(@TempDir Path folder) {
    MemoryBudget budget = new MemoryBudget(0);
    try (var counts = new DeletedCounts(folder.resolve("missing/segment"), budget)) {
      counts.reserve(10);
      counts.increment(9);
      assertThat(counts.get(9)).isEqualTo(1);
      assertThat(budget.taken()).isEqualTo(10 * Integer.BYTES);
    }
    assertThat(budget.taken()).isZero();
  }
}
