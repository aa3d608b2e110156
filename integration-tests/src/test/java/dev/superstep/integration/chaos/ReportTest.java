package dev.superstep.integration.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.cli.chaos.history.Violation;
import dev.superstep.cli.chaos.history.Violation.Kind;
import dev.superstep.cli.chaos.report.Episode;
import dev.superstep.cli.chaos.report.Report;
import dev.superstep.cli.chaos.workload.Call;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static final long SECOND = 1_000_000_000;
  private static final Episode KILL =
      new Episode("kill-leader", "node-1", 2 * SECOND, 4 * SECOND, 6 * SECOND);
  private static final List<Call> CALLS =
      List.of(
          new Call(Call.Type.FRESH, 0, SECOND, "before the fault"),
          new Call(Call.Type.WRITE, SECOND, 4 * SECOND, null),
          new Call(Call.Type.WRITE, 2 * SECOND, 3 * SECOND, "UNAVAILABLE"),
          new Call(Call.Type.FRESH, 3 * SECOND, 3 * SECOND, "<script>"),
          new Call(Call.Type.WRITE, 7 * SECOND, 17 * SECOND, null));

  @Test
  void aFaultIsChargedWithTheCallsThatOverlapIt() {
    Report report = report(CALLS);
    assertThat(report.acknowledged()).isEqualTo(2);
    assertThat(report.failedFresh(KILL)).isEqualTo(1);
    assertThat(report.longestWrite(KILL)).isEqualTo(3);
  }

  @Test
  void everyViolationFailsTheRun() {
    assertThat(report(CALLS).passed()).isTrue();
    for (Kind kind : Kind.values()) {
      assertThat(report(CALLS, new Violation(kind, "why")).summary())
          .contains("FAILED", kind + " why");
    }
    assertThat(
            report(CALLS, new Violation(Kind.LOST, ""), new Violation(Kind.NOT_LINEARIZABLE, ""))
                .json())
        .contains("\"passed\":false", "\"lost\":1", "\"stale\":1");
  }

  @Test
  void aRunThatWroteNothingProvesNothing() {
    assertThat(report(List.of()).passed()).isFalse();
  }

  @Test
  void errorsStayTextInTheTimeline() {
    assertThat(report(CALLS).html()).contains("&lt;script&gt;").doesNotContain("<script>", "NaN");
  }

  private static Report report(List<Call> calls, Violation... violations) {
    return new Report(1, "processes", calls, List.of(KILL), List.of(violations));
  }
}
