package dev.superstep.broker.ranking;

import static dev.superstep.broker.ranking.SearchAdmission.PERIOD_NANOS;
import static dev.superstep.broker.ranking.SearchAdmission.TOLERATED_DELAY_NANOS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SearchAdmissionTest {
  private static final int LIMIT = 100;
  private static final long SLOW = 2 * TOLERATED_DELAY_NANOS;
  private static final long QUICK = TOLERATED_DELAY_NANOS / 2;

  private long now;
  private final SearchAdmission admission = new SearchAdmission(LIMIT, () -> now);

  /** Offers searches until one is refused, and returns how many were let in. */
  private int flood() {
    int admitted = 0;
    while (admission.tryEnter()) {
      admitted++;
    }
    assertThat(admission.refuses()).isTrue();
    for (int i = 0; i < admitted; i++) {
      admission.leave();
    }
    assertThat(admission.inProgress()).isZero();
    return admitted;
  }

  private void endPeriod(long answerNanos) {
    now += PERIOD_NANOS;
    admission.answered(answerNanos);
  }

  private void overload(long answerNanos) {
    for (int period = 0; period < 20; period++) {
      flood();
      endPeriod(answerNanos);
    }
  }

  @Test
  void slowAnswersAloneLeaveTheLimitWhole() {
    for (int period = 0; period < 20; period++) {
      endPeriod(SLOW);
    }
    assertThat(flood()).isEqualTo(LIMIT);
  }

  @Test
  void underOverloadTheLimitFollowsTheDelay() {
    overload(SLOW);
    assertThat(flood()).isEqualTo(LIMIT / 4);
    overload(QUICK);
    assertThat(flood()).isEqualTo(LIMIT);
  }

  @Test
  void oneQuickAnswerShowsThatNoQueueStands() {
    flood();
    admission.answered(QUICK);
    endPeriod(SLOW);
    assertThat(flood()).isEqualTo(LIMIT);
  }

  @Test
  void aPeriodWithNoRefusalRestoresTheLimit() {
    overload(SLOW);
    endPeriod(SLOW);
    assertThat(flood()).isEqualTo(LIMIT);
  }

  @Test
  void aBurstAfterALullGetsTheWholeLimit() {
    overload(SLOW);
    now += 2 * PERIOD_NANOS;
    assertThat(flood()).isEqualTo(LIMIT);
  }
}
