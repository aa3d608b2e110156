package dev.superstep.node.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.search.ShardQuery;
import dev.superstep.common.testing.BruteForceShard;
import dev.superstep.common.testing.RandomQueries;
import dev.superstep.common.testing.Seeds;
import dev.superstep.node.search.FastTrack;
import dev.superstep.node.search.ShardSearch;
import dev.superstep.node.storage.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens checkpoints that earlier code wrote. A change of format adds a folder under {@code
 * released/}, and the folders that are there are never rewritten.
 */
class ReleasedFormatTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = "index-1")
  void anOldCheckpointAnswersAsItsDocumentsShould(String name) throws Exception {
    Path saved = Files.createDirectory(folder.resolve("saved"));
    try (Stream<Path> files =
        Files.list(Path.of(getClass().getResource("/released/" + name).toURI()))) {
      for (Path file : files.toList()) {
        Files.copy(file, saved.resolve(file.getFileName()));
      }
    }

    BruteForceShard expected = new BruteForceShard();
    try (TestIndex old =
            new TestIndex(folder.resolve("work"), saved, expected, Disk.LOCAL, 1 << 30, 0);
        Checkpoint contents = old.index.checkpoint()) {
      contents
          .documents()
          .forEachRemaining(
              each -> expected.put(old.index.reanalyze(each), each.sequence(), each.version()));
      assertThat(expected.size()).isEqualTo(245);
      old.assertSameDocuments(1000);
      Seeds.run(
          random -> {
            RandomQueries queries = new RandomQueries(random);
            for (int i = 0; i < 100; i++) {
              ShardQuery query = queries.nextShardQuery();
              assertThat(ShardSearch.solve(old.index, query, new FastTrack()))
                  .as("%s", query)
                  .isEqualTo(expected.search(query));
            }
          });
    }
  }
}
