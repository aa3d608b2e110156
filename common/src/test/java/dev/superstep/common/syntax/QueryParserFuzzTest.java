package dev.superstep.common.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.query.Query;
import dev.superstep.common.testing.Seeds;
import dev.superstep.common.wire.QueryCodec;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 10, unit = TimeUnit.MINUTES)
class QueryParserFuzzTest {
  private static final List<String> PIECES =
      List.of(
          " ",
          " ",
          " ",
          " ",
          "(",
          ")",
          "\"",
          "“",
          "+",
          "-",
          "\\",
          ":",
          "*",
          "~",
          "^",
          "[",
          "]",
          "{",
          "}",
          ">",
          "<=",
          " AND ",
          " OR ",
          "NOT ",
          " TO ",
          "body:",
          "tag:",
          "price:",
          "size:",
          "created:",
          "active:",
          "seller.notes:",
          "red",
          "the",
          "sofa",
          "new york",
          "1",
          "2",
          "0.5",
          ".",
          "1e999",
          "99999999999999999999",
          "2024-03-05",
          "true",
          "🌱",
          "\uD83C",
          "é",
          "語",
          "\0");

  private static String text(Random random, int pieces) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < pieces; i++) {
      text.append(
          random.nextInt(30) == 0
              ? String.valueOf((char) random.nextInt(0x10000))
              : PIECES.get(random.nextInt(PIECES.size())));
    }
    return text.toString();
  }

  @Test
  void lenientTakesAnythingAndAgreesWithStrictWhereThatAccepts() {
    Seeds.run(
        20_000,
        random -> {
          String text = text(random, random.nextInt(random.nextBoolean() ? 6 : 30));
          Operator operator = random.nextBoolean() ? Operator.ANY : Operator.ALL;
          String[] fields =
              random.nextBoolean() ? new String[0] : new String[] {"tag", "size^2", "body"};
          Query lenient = QueryParserTest.parse(text, Syntax.LENIENT, operator, fields);
          QueryParserTest.parse(text, Syntax.PLAIN, operator, fields);
          byte[] sent = QueryCodec.encode(lenient).toByteArray();
          assertThat(QueryCodec.decode(dev.superstep.proto.internal.Query.parseFrom(sent)))
              .isEqualTo(lenient);
          try {
            assertThat(QueryParserTest.parse(text, Syntax.STRICT, operator, fields))
                .as(text)
                .isEqualTo(lenient);
          } catch (SuperstepException e) {
            assertThat(e).hasMessageStartingWith("syntax error at position ");
          }
        });
  }

  @Test
  void aLongRepetitionEndsInAnAnswerOrAStatedLimit() {
    Seeds.run(
        60,
        random -> {
          String unit = text(random, 1 + random.nextInt(3));
          String text = unit.repeat(QueryLimits.MAX_LENGTH / unit.length());
          try {
            QueryParserTest.parse(text, Syntax.LENIENT, Operator.ANY);
          } catch (SuperstepException e) {
            assertThat(e).hasMessageContaining("limit");
          }
        });
  }
}
