package dev.superstep.cli.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EvaluationTest {
  @Test
  void measuresFollowTheirDefinitions() {
    Measures measures = Measures.of(List.of("x", "a", "b"), Map.of("a", 1, "b", 3, "c", 2));
    double log3 = Math.log(3) / Math.log(2);
    assertThat(measures.ndcg())
        .isCloseTo((1 / log3 + 3 / 2.0) / (3 + 2 / log3 + 1 / 2.0), within(1e-12));
    assertThat(measures.averagePrecision()).isCloseTo((1 / 2.0 + 2 / 3.0) / 3, within(1e-12));
    assertThat(measures.recall()).isCloseTo(2 / 3.0, within(1e-12));
  }

  @Test
  void onlyTheFirstTenRanksCountForNdcg() {
    List<String> ranking = IntStream.rangeClosed(1, 11).mapToObj(String::valueOf).toList();
    assertThat(Measures.of(ranking, Map.of("11", 1))).isEqualTo(new Measures(0, 1 / 11.0, 1));
    assertThat(Measures.of(List.of(), Map.of("11", 1))).isEqualTo(new Measures(0, 0, 0));
  }

  @Test
  void readsTheFilesOfTrecAndOfBeir() {
    assertThat(
            TestCollection.readQueries(
                "q", "1\tred shoes\r\n\r\n{\"_id\": \"2\", \"text\": \"hat\"}"))
        .isEqualTo(Map.of("1", "red shoes", "2", "hat"));
    assertThat(TestCollection.readGrades("r", "1 0 a 2\n1 0 b 0\n2 0 a -1"))
        .isEqualTo(TestCollection.readGrades("r", "query-id\tcorpus-id\tscore\n1\ta\t2"))
        .isEqualTo(Map.of("1", Map.of("a", 2)));
  }

  @Test
  void aBadLineIsNamed() {
    assertThatThrownBy(() -> TestCollection.readQueries("q.tsv", "1\ta\n1\tb"))
        .hasMessage("q.tsv: line 2: the query id \"1\" appears twice");
    assertThatThrownBy(() -> TestCollection.readGrades("qrels", "\n1 0 a yes"))
        .hasMessageStartingWith("qrels: line 2: a judgement is");
  }
}
