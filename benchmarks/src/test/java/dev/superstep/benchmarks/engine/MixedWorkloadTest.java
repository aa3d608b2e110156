package dev.superstep.benchmarks.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.benchmarks.frame.Corpus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MixedWorkloadTest {
  @TempDir private Path folder;

  @Test
  void sidesThatSeeEachWriteAtOnceAgree() throws IOException {
    assertThat(differences(UnaryOperator.identity())).isZero();
  }

  @Test
  void aSideThatIsOneWriteBehindIsFoundOut() throws IOException {
    assertThat(differences(OneWriteBehind::new)).isPositive();
  }

  private long differences(UnaryOperator<MixedWorkload.Target> fault) throws IOException {
    Path file = folder.resolve("corpus");
    Files.write(
        file,
        IntStream.range(0, 500)
            .mapToObj(i -> "{\"id\": \"%d\", \"body\": \"the passage%d\"}".formatted(i, i))
            .toList());
    Corpus corpus = new Corpus(file, Integer.MAX_VALUE);
    LuceneSide.build(corpus, folder.resolve("lucene"));
    // This query's ten hits cannot tell the sides apart.
    List<Case.Pair> queries = List.of(Case.UNION_10.pair(List.of("the")));
    try (var superstep = new SuperstepSide(folder.resolve("work"), null);
        var lucene = new LuceneSide(folder.resolve("lucene"), true)) {
      superstep.put(corpus.read()).join();
      var ours = new MixedWorkload(queries, corpus.read(), fault.apply(superstep));
      var theirs = new MixedWorkload(queries, corpus.read(), lucene);
      var _ = ours.pass();
      var _ = theirs.pass();
      return ours.differencesFrom(theirs);
    }
  }

  /** Acknowledges each write, and applies it when the next one comes. */
  private static final class OneWriteBehind implements MixedWorkload.Target {
    private final MixedWorkload.Target index;
    private List<Corpus.Document> held = List.of();

    OneWriteBehind(MixedWorkload.Target index) {
      this.index = index;
    }

    @Override
    public CompletableFuture<?> put(List<Corpus.Document> documents) {
      List<Corpus.Document> due = held;
      held = documents;
      return index.put(due);
    }

    @Override
    public CompletableFuture<Integer> size(Case.Pair query) {
      return index.size(query);
    }
  }
}
