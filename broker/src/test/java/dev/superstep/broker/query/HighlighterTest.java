package dev.superstep.broker.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.testing.Seeds;
import dev.superstep.v1.SearchRequest;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class HighlighterTest {
  private static List<String> snippets(String document, String query) {
    SearchRequest request = SearchRequest.newBuilder().setQuery(query).setHighlight(true).build();
    return new LocalSearch()
        .add(document).search(request).getHits(0).getHighlightsList().stream()
            .flatMap(highlight -> highlight.getSnippetsList().stream())
            .toList();
  }

  @Test
  void markupInADocumentStaysText() {
    assertThat(snippets("{`body`: `<script>alert('x')</script> & <mark>`}", "script"))
        .containsExactly(
            "&lt;<mark>script</mark>&gt;alert(&#39;x&#39;)&lt;/<mark>script</mark>&gt; &amp;"
                + " &lt;mark&gt;");
    assertThat(snippets("{`tag`: [`<b>`, `c`]}", "tag:\"<b>\""))
        .containsExactly("<mark>&lt;b&gt;</mark>");
  }

  @Test
  void stemsSynonymsPrefixesAndNearSpellingsAreMarkedAsWritten() {
    assertThat(snippets("{`seller`: {`notes`: `Running Couches`}}", "runs sofa"))
        .containsExactly("<mark>Running</mark> <mark>Couches</mark>");
    assertThat(snippets("{`body`: `Café key_words globe`}", "caf* words glove~"))
        .containsExactly("<mark>Café</mark> key_<mark>words</mark> <mark>globe</mark>");
  }

  @Test
  void aPhraseIsMarkedOnlyWhereItStands() {
    assertThat(snippets("{`body`: `red hat, red shoes`}", "\"red shoes\""))
        .containsExactly("red hat, <mark>red</mark> <mark>shoes</mark>");
  }

  @Test
  void eachValueOfAnArrayIsAPassageOfItsOwn() {
    assertThat(snippets("{`body`: [`red hat`, `blue`, `dark red`]}", "red"))
        .containsExactly("<mark>red</mark> hat", "dark <mark>red</mark>");
  }

  @Test
  void aLongTextGivesShortPassagesAroundTheMatches() {
    String filler = "lorem ipsum dolor ".repeat(2000);
    assertThat(snippets("{`body`: `" + (filler + "zebra ").repeat(4) + "`}", "zebra"))
        .hasSize(3)
        .allSatisfy(
            snippet -> assertThat(snippet).contains("<mark>zebra</mark>").hasSizeLessThan(220));
  }

  @Test
  void aTextWithNowhereToBreakALineStillGivesAShortPassage() {
    String filler = "ab_".repeat(2000);
    assertThat(snippets("{`body`: `" + filler + "zebra_" + filler + "`}", "zebra"))
        .singleElement()
        .satisfies(
            snippet -> assertThat(snippet).contains("<mark>zebra</mark>").hasSizeLessThan(220));
  }

  @Test
  void noDocumentPutsATagIntoASnippet() {
    List<String> pieces =
        List.of(
            "<", ">", "&", "'", "\\`", " ", "mark", "red", "語", "🌱", "\\u0000", "\\ud800", "`, `");
    Seeds.run(
        300,
        random -> {
          String body =
              random
                  .ints(random.nextInt(200), 0, pieces.size())
                  .mapToObj(pieces::get)
                  .collect(Collectors.joining());
          for (String snippet :
              snippets("{`body`: [`" + body + " red`]}", "red mar* 🌱 \"語 red\"~2")) {
            assertThat(snippet).contains("<mark>");
            assertThat(snippet.replaceAll("</?mark>|&(lt|gt|amp|quot|#39);", ""))
                .doesNotContain("<", ">", "&", "\"", "'");
          }
        });
  }
}
