package dev.superstep.benchmarks.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.benchmarks.Bench;
import dev.superstep.common.testing.RandomDocuments;
import dev.superstep.common.testing.Seeds;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolverBenchTest {
  @Test
  void everyContenderGivesTheRightAnswers(@TempDir Path folder) {
    Seeds.run(
        random -> {
          RandomDocuments words = new RandomDocuments(random);
          Path corpus = folder.resolve("corpus");
          Path queries = folder.resolve("queries");
          Files.write(
              corpus,
              IntStream.range(0, 200)
                  .mapToObj(i -> "{\"id\": \"%d\", \"body\": \"%s\"}".formatted(i, words.text(12)))
                  .toList());
          Files.write(queries, Stream.generate(() -> words.text(2)).limit(20).toList());

          StringWriter rows = new StringWriter();
          int status =
              Bench.commandLine()
                  .setOut(new PrintWriter(rows))
                  .execute(
                      "solver",
                      "--corpus=" + corpus,
                      "--queries=" + queries,
                      "--seconds=0.002",
                      "--threads=2",
                      "--json");

          assertThat(status).as("%s", rows).isZero();
          assertThat(rows.toString())
              .contains(
                  "barrier/plain",
                  "beside-long-queries/no-quanta",
                  "engine/writes-50/exclusive-writes",
                  "lists/clicks/one-term-lock");
        });
  }
}
