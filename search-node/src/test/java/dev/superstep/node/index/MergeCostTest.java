package dev.superstep.node.index;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.document.DocumentAnalyzer;
import dev.superstep.common.testing.BruteForceShard;
import dev.superstep.node.index.segment.MergeCost;
import dev.superstep.node.index.segment.Segment;
import dev.superstep.node.storage.Disk;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergeCostTest {
  /** A thousandth of two million documents, and of what a heap of 512 MB gives its merges. */
  private static final int DOCUMENTS = 2000;

  private static final long HEAP = (512 << 20) / 3 / 1000;

  @TempDir Path folder;

  @Test
  void shortDocumentsAreMergedIntoOneSegment() throws Exception {
    IntFunction<String> listing =
        i ->
            "{'body': 'the red thing %d', 'tag': ['a', 'b%d'], 'price': %d}".formatted(i, i % 9, i);
    assertThat(merge(listing)).hasSize(1);
  }

  @Test
  void manyColumnValuesKeepSegmentsApart() throws Exception {
    assertThat(merge(_ -> "{'tag': [" + list(12, "'t%d'", 0, ",") + "]}")).hasSize(2);
    assertThat(merge(_ -> "{'price': [" + list(12, "%d", 0, ",") + "]}")).hasSize(2);
  }

  @Test
  void manyDistinctTermsKeepSegmentsApart() throws Exception {
    assertThat(merge(i -> "{'body': '" + list(4, "w%d", 4 * i, " ") + "'}")).hasSize(2);
  }

  @Test
  void noMergeHasMoreOccurrencesOfATermThanAListCanNumber() throws Exception {
    try (TestIndex live = new TestIndex(folder, 1L << 30, 0)) {
      flush(live, 0, 1, _ -> "{'body': '" + "a ".repeat(1 << 16) + "'}");
      try (IndexView view = live.index.view()) {
        MergeCost one = ((Segment) view.parts().getFirst().part()).mergeCost();
        MergeCost most =
            Collections.nCopies((1 << 15) - 1, one).stream()
                .reduce(MergeCost.NONE, MergeCost::plus);
        assertThat(most.fits(Long.MAX_VALUE)).isTrue();
        assertThat(most.plus(one).fits(Long.MAX_VALUE)).isFalse();
      }
    }
  }

  @Test
  void mergesShareTheirHeap() throws Exception {
    MergeTurns turns = new MergeTurns(HEAP);
    turns.enter(HEAP * 2 / 3, () -> true);
    assertThatThrownBy(() -> turns.enter(HEAP / 2, () -> true))
        .isInstanceOf(CancellationException.class);
    turns.leave(HEAP * 2 / 3);
    turns.enter(turns.heapBytes(), () -> true);
  }

  /** The sizes of the segments that are left of two after merging all that may be merged. */
  private List<Integer> merge(IntFunction<String> documents) throws Exception {
    WriteBudget budget = new WriteBudget(1L << 30, HEAP);
    try (TestIndex live =
        new TestIndex(folder, null, new BruteForceShard(), Disk.LOCAL, budget, 0)) {
      flush(live, 0, DOCUMENTS / 2, documents);
      flush(live, DOCUMENTS / 2, DOCUMENTS, documents);
      live.await(live.index.mergeAll());
      try (IndexView view = live.index.view()) {
        return view.parts().stream().map(PartView::size).filter(size -> size > 0).toList();
      }
    }
  }

  private static void flush(TestIndex live, int from, int to, IntFunction<String> documents)
      throws Exception {
    for (int i = from; i < to; i++) {
      byte[] source = documents.apply(i).replace('\'', '"').getBytes(UTF_8);
      live.index.add(DocumentAnalyzer.analyze(live.index.schema(), "d" + i, source), 1);
    }
    live.index.updateTerms(0, 1);
    live.index.finishStep();
    live.await(live.index.flush());
  }

  private static String list(int count, String format, int first, String separator) {
    return IntStream.range(first, first + count)
        .mapToObj(format::formatted)
        .collect(joining(separator));
  }
}
