package dev.superstep.node.clicks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.testing.Seeds;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.ByteOutput;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClickIndexTest {
  private record Click(Set<String> terms, String id) {}

  @Test
  void lookUpsEqualAScanOfTheClickLog() {
    Seeds.run(
        random -> {
          ClickIndex index = new ClickIndex(ClickIndex.DEFAULT_BYTES);
          List<Click> log = new ArrayList<>();
          for (int step = 0; step < 2000; step++) {
            String id = "d" + random.nextInt(40);
            if (random.nextInt(15) == 0) {
              index.remove(id);
              log.removeIf(click -> click.id().equals(id));
            } else {
              List<String> terms = terms(random, 30);
              index.click(terms, id);
              log.add(new Click(Set.copyOf(terms), id));
            }
            List<WeightedTerm> asked =
                terms(random, 30).stream()
                    .map(term -> new WeightedTerm(term, 0.25 * random.nextInt(1, 5)))
                    .toList();
            Map<String, Double> scores = new HashMap<>();
            for (Click click : log) {
              for (WeightedTerm term : asked) {
                if (click.terms().contains(term.term())) {
                  scores.merge(click.id(), term.weight(), Double::sum);
                }
              }
            }
            assertThat(
                    index.top(asked, 5).stream().map(found -> Map.entry(found.id(), found.score())))
                .containsExactlyElementsOf(
                    scores.entrySet().stream()
                        .sorted(
                            Map.Entry.<String, Double>comparingByValue(Comparator.reverseOrder())
                                .thenComparing(Map.Entry::getKey))
                        .limit(5)
                        .toList());
          }
        });
  }

  @Test
  void aDocumentKeepsItsMostClickedTerms() {
    ClickIndex index = new ClickIndex(ClickIndex.DEFAULT_BYTES);
    index.click(List.of("popular"), "d");
    index.click(List.of("popular"), "d");
    for (int i = 0; i < 200; i++) {
      index.click(List.of("rare" + i), "d");
    }
    assertThat(top(index, "popular").getFirst().terms())
        .hasSize(ClickIndex.TERMS_PER_DOCUMENT)
        .contains(new TermClicks("popular", 2), new TermClicks("rare199", 1));
    assertThat(top(index, "rare0")).isEmpty();
  }

  @Test
  void pastItsBoundItForgetsTheDocumentsClickedLongestAgo() {
    ClickIndex index = new ClickIndex(10_000);
    for (int i = 0; i < 1000; i++) {
      index.click(List.of("shoes"), "d" + i);
      index.click(List.of("shoes"), "favourite");
      assertThat(index.sizeInBytes()).isLessThanOrEqualTo(10_000);
    }
    assertThat(top(index, "shoes"))
        .extracting(ClickedDocument::id)
        .startsWith("favourite")
        .contains("d999")
        .doesNotContain("d0");
    top(index, "shoes").forEach(found -> index.remove(found.id()));
    assertThat(index.sizeInBytes()).isZero();
  }

  @Test
  void aRestoredIndexForgetsTheSameClicksAsTheOriginal() {
    Seeds.run(
        random -> {
          ClickIndex original = new ClickIndex(100_000);
          ClickIndex restored = new ClickIndex(100_000);
          for (int step = 0; step < 5000; step++) {
            List<String> terms = terms(random, 200);
            String id = "d" + random.nextInt(1 + random.nextInt(20));
            original.click(terms, id);
            restored.click(terms, id);
            if (step % 100 == 0) {
              restored =
                  ClickIndex.readFrom(
                      new ByteInput(MemorySegment.ofArray(saved(restored)), 0), 100_000);
            }
            assertThat(top(restored, terms.getFirst())).isEqualTo(top(original, terms.getFirst()));
          }
          assertThat(saved(restored)).isEqualTo(saved(original));
        });
  }

  private static byte[] saved(ClickIndex index) {
    ByteOutput out = new ByteOutput();
    index.snapshot().writeTo(out);
    return out.take();
  }

  private static List<ClickedDocument> top(ClickIndex index, String term) {
    return index.top(List.of(new WeightedTerm(term, 1)), 1000);
  }

  private static List<String> terms(Random random, int vocabulary) {
    return IntStream.range(0, random.nextInt(1, 4))
        .mapToObj(_ -> "t" + random.nextInt(vocabulary))
        .toList();
  }
}
