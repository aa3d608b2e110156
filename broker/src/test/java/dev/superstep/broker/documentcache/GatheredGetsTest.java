package dev.superstep.broker.documentcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.common.search.StoredDocument;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GatheredGetsTest {
  private static final DocumentKey A = new DocumentKey("uid", 0, "a", 1);
  private static final DocumentKey B = new DocumentKey("uid", 0, "b", 2);
  private static final StoredDocument DOCUMENT_B = new StoredDocument("b", 2, 1, 0, new byte[1]);

  private final List<List<DocumentKey>> requests = new ArrayList<>();
  private final List<CompletableFuture<Map<DocumentKey, StoredDocument>>> replies =
      new ArrayList<>();
  private final GatheredGets gets =
      new GatheredGets(
          keys -> {
            requests.add(keys);
            replies.add(new CompletableFuture<>());
            return replies.getLast();
          });

  @Test
  void lookUpsBehindARequestShareTheNextAndOutliveItsFailure() {
    var first = gets.get(List.of(A));
    var second = gets.get(List.of(B, A));
    var third = gets.get(List.of(B));
    assertThat(requests).containsExactly(List.of(A));

    replies.getFirst().completeExceptionally(new IOException("reset"));
    assertThat(first.resultNow()).containsOnlyNulls().hasSize(1);
    assertThat(requests.get(1)).containsExactlyInAnyOrder(A, B);

    replies.get(1).complete(Map.of(B, DOCUMENT_B));
    assertThat(second.resultNow()).containsExactly(DOCUMENT_B, null);
    assertThat(third.resultNow()).containsExactly(DOCUMENT_B);

    var _ = gets.get(List.of(A));
    assertThat(requests).hasSize(3);
  }
}
