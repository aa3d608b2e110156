package dev.superstep.node.shard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.error.Code;
import dev.superstep.common.schema.Schema;
import java.util.List;
import org.junit.jupiter.api.Test;

class AppliedBatchesTest {
  private static final List<WriteOutcome> OUTCOMES =
      List.of(
          WriteOutcome.written(1L << 40, true),
          WriteOutcome.rejected(Code.ABORTED, "é"),
          WriteOutcome.deletedMatching(300),
          WriteOutcome.applied(false));

  private final AppliedBatches batches = new AppliedBatches();

  @Test
  void theOldestAreForgottenPastTheBoundInBytes() {
    List<WriteOutcome> large = List.of(WriteOutcome.rejected(Code.ABORTED, "x".repeat(1 << 20)));
    for (int i = 0; i < 40; i++) {
      remember("b" + i, 0, large);
    }
    assertThat(batches.snapshot().stream().mapToLong(AppliedBatches.Entry::bytes).sum())
        .isBetween(AppliedBatches.MAX_BYTES - (2 << 20), AppliedBatches.MAX_BYTES);
    assertThat(batches.outcomesOf("b0")).isNull();
    assertThat(batches.outcomesOf("b39")).isEqualTo(large);
  }

  @Test
  void aClockFarAheadCannotWipeTheRecentOnes() {
    for (int i = 0; i < 5000; i++) {
      remember("b" + i, i, OUTCOMES);
    }
    assertThat(batches.outcomesOf("b0")).isEqualTo(OUTCOMES);

    remember("ahead", 10 * AppliedBatches.RETENTION.toMillis(), OUTCOMES);
    assertThat(batches.snapshot()).hasSize(AppliedBatches.KEPT_AT_ANY_AGE);
    assertThat(batches.outcomesOf("b0")).isNull();
    assertThat(batches.outcomesOf("b4999")).isEqualTo(OUTCOMES);
  }

  @Test
  void aBatchWithNoIdIsNotRemembered() {
    remember("", 0, OUTCOMES);
    assertThat(batches.outcomesOf("")).isNull();
  }

  private void remember(String id, long timeMillis, List<WriteOutcome> outcomes) {
    batches.remember(new WriteBatch(id, timeMillis, Schema.EMPTY, List.of()), outcomes);
  }
}
