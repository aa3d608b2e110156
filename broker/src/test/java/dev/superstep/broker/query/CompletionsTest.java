package dev.superstep.broker.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class CompletionsTest {
  private final LocalSearch local =
      new LocalSearch()
          .add(
              "{`title`: `Red shoes`, `body`: `shoes`, `tag`: `Dark Red`}",
              "{`title`: `Blue shoes`, `seller`: {`notes`: `happy running computers`}}",
              "{`title`: `Red shorts`}",
              "{`title`: `Blue shirt`}");

  @Test
  void theMostFrequentWordsComeFirstAndEachDocumentCountsOnce() throws IOException {
    assertThat(local.complete("prefix: 'Sh'")).containsExactly("shoes 2", "shirt 1", "shorts 1");
    assertThat(local.complete("prefix: 'sh' fields: 'title' limit: 1")).containsExactly("shoes 2");
  }

  @Test
  void earlierWordsRuleOutWhatWouldFindNothing() throws IOException {
    assertThat(local.complete("prefix: 'Red sh'")).containsExactly("Red shoes 1", "Red shorts 1");
    assertThat(local.complete("prefix: 'red '")).isEmpty();
  }

  @Test
  void stemsAreShownAsTheWordsTheyCameFrom() throws IOException {
    assertThat(local.complete("prefix: 'comp'")).containsExactly("computers 1");
    assertThat(local.complete("prefix: 'runni'")).containsExactly("running 1");
    assertThat(local.complete("prefix: 'the happy' fields: 'seller.notes'"))
        .containsExactly("the happy 1");
  }

  @Test
  void keywordsAreCompletedWhole() throws IOException {
    assertThat(local.complete("prefix: 'Dark R' fields: 'tag'")).containsExactly("Dark Red 1");
  }

  @Test
  void aDeletedWordIsNoLongerOffered() throws IOException {
    local.shard.delete("3");
    assertThat(local.complete("prefix: 'shi'")).isEmpty();
  }
}
