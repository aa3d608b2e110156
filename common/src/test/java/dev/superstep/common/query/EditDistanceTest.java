package dev.superstep.common.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.testing.Seeds;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.util.automaton.CharacterRunAutomaton;
import org.apache.lucene.util.automaton.LevenshteinAutomata;
import org.junit.jupiter.api.Test;

class EditDistanceTest {
  private static String word(Random random) {
    return random
        .ints(random.nextInt(6), 0, 4)
        .mapToObj(List.of("a", "b", "c", "🌱")::get)
        .collect(Collectors.joining());
  }

  @Test
  void agreesWithLucenesAutomata() {
    Seeds.run(
        100,
        random -> {
          String word = word(random);
          int edits = random.nextInt(3);
          var near =
              new CharacterRunAutomaton(new LevenshteinAutomata(word, true).toAutomaton(edits));
          for (int i = 0; i < 100; i++) {
            String other = word(random);
            assertThat(EditDistance.between(word, other, edits) <= edits)
                .as("%s within %d of %s", other, edits, word)
                .isEqualTo(near.run(other));
          }
        });
  }
}
