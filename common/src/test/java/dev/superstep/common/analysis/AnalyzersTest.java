package dev.superstep.common.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Levels;
import dev.superstep.common.testing.Seeds;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnalyzersTest {
  private static List<String> terms(AnalyzerId analyzer, String text) {
    return Analyzers.tokens(analyzer, text).stream().map(Token::term).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          foo-bar-baz             | foo bar baz
          key_words.pdf           | key words pdf
          🌱plants                | 🌱 plants
          Café Cafe\u0301         | cafe cafe
          STRASSE Straße          | strasse strasse
          ΟΔΟΣ οδός               | οδοσ οδοσ
          İstanbul Łódź           | istanbul lodz
          ｆｕｌｌ ﬁne            | full fine
          pi is 3.14, v1.2        | pi is 3.14 v1.2
          don’t don't             | don't don't
          __init__ std::vector    | init std vector
          co\u00ADoperate         | cooperate
          किताब 한국어            | किताब 한국어
          """)
  void theDefaultSplitsWordsAndFoldsThem(String text, String expected) {
    assertThat(terms(Analyzers.DEFAULT, text)).containsExactly(expected.split(" "));
  }

  @Test
  void partsOfAWordKnowWhereTheyStand() {
    assertThat(Analyzers.tokens(Analyzers.DEFAULT, "a Key_Words"))
        .containsExactly(
            new Token("a", 0, 0, 1), new Token("key", 1, 2, 5), new Token("words", 2, 6, 11));
  }

  @Test
  void languagesStemAndLeaveHolesForStopWords() {
    assertThat(Analyzers.tokens(new AnalyzerId("english", 1), "running of the dogs"))
        .containsExactly(new Token("run", 0, 0, 7), new Token("dog", 3, 15, 19));
    assertThat(terms(new AnalyzerId("german", 1), "die Häuser")).containsExactly("haus");
  }

  @Test
  void everyNamedAnalyzerWorks() {
    for (String name : Analyzers.names()) {
      assertThat(terms(new AnalyzerId(name, 1), "42")).as(name).containsExactly("42");
    }
  }

  @Test
  void anUnknownNameIsRefusedWithTheKnownOnes() {
    assertThatThrownBy(() -> Analyzers.named(new AnalyzerId("klingon", 1)))
        .hasMessageContainingAll("\"klingon\"", "english");
  }

  @Test
  void anUnknownVersionIsRefusedAndNotTakenForAnother() {
    int next = Analyzers.newestVersionAt(Levels.SUPPORTED.max()) + 1;
    for (String name : List.of("standard", "english")) {
      AnalyzerId unknown = new AnalyzerId(name, next);
      assertThatThrownBy(() -> Analyzers.tokens(unknown, "plain"))
          .hasMessageContaining("needs a newer version");
      assertThatThrownBy(
              () -> Analyzers.scan(unknown, "plain".toCharArray(), 5, (_, _, _, _) -> {}))
          .hasMessageContaining("needs a newer version");
    }
  }

  @Test
  void theAsciiPathGivesWhatTheTokenizerGives() {
    List<String> pieces =
        List.of("a", "Z", "1", "0", " ", " ", "'", ".", ",", ";", ":", "_", "\"", "#", "\n");
    List<String> rare = List.of("é", "\u0301", "\u200D", "🌱", "\u20E3", "語", "x".repeat(130));
    Seeds.run(
        20_000,
        random -> {
          StringBuilder text = new StringBuilder();
          for (int i = random.nextInt(16); i > 0; i--) {
            switch (random.nextInt(16)) {
              case 0 -> text.append(rare.get(random.nextInt(rare.size())));
              case 1, 2 -> text.append((char) random.nextInt(128));
              default -> text.append(pieces.get(random.nextInt(pieces.size())));
            }
          }
          List<String> scanned = new ArrayList<>();
          Analyzers.scan(
              Analyzers.DEFAULT,
              text.toString().toCharArray(),
              text.length(),
              (buffer, start, length, at) ->
                  scanned.add(at + " " + new String(buffer, start, length)));
          assertThat(scanned)
              .as("%s", text)
              .isEqualTo(
                  Analyzers.tokens(Analyzers.DEFAULT, text.toString()).stream()
                      .map(token -> token.position() + " " + token.term())
                      .toList());
        });
  }
}
