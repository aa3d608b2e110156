package dev.superstep.node.search;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.Facet;
import dev.superstep.common.search.FacetCounts;
import dev.superstep.common.search.Hit;
import dev.superstep.common.search.ShardAnswer;
import dev.superstep.common.search.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How large an answer is and may be. Bytes are estimates of heap use, for compressed pointers. */
public final class AnswerSize {
  public static final int HIT = 56;
  public static final int VALUE = 28;

  private static final int COUNT = 40;
  private static final int STRING = 44;

  /** Exact facets send every value to the broker. */
  private static final int MAX_FACET_VALUES = 100_000;

  private AnswerSize() {}

  /** Refuses a facet with too many distinct values. */
  public static void checkValues(Facet facet, int values) {
    if (values > MAX_FACET_VALUES) {
      throw SuperstepException.invalid(
          "the facet on %s has more than the limit of %d values in one shard; narrow the query, or count by ranges"
              .formatted(SuperstepException.quote(facet.field()), MAX_FACET_VALUES));
    }
  }

  /** Its hits and facet counts. */
  public static long of(ShardAnswer answer) {
    long bytes = of(answer.facets());
    for (Hit hit : answer.hits()) {
      bytes += of(hit);
    }
    return bytes;
  }

  public static int of(Hit hit) {
    int bytes = HIT + of(hit.id());
    for (Value value : hit.sortValues()) {
      bytes += of(value);
    }
    return bytes;
  }

  public static long of(List<FacetCounts> facets) {
    long bytes = 0;
    for (FacetCounts facet : facets) {
      for (Value value : facet.counts().keySet()) {
        bytes += ofCounted(value);
      }
    }
    return bytes;
  }

  public static int of(@Nullable String text) {
    if (text == null) {
      return 0;
    }
    // Short strings are assumed to be Latin-1; for long ones the guess would be too costly.
    return STRING + (text.length() > 32 ? 2 : 1) * text.length();
  }

  private static int of(Value value) {
    return VALUE + (value instanceof Value.Text text ? of(text.text()) : 0);
  }

  /** A facet's value with its count. */
  public static int ofCounted(Value value) {
    return COUNT + of(value);
  }
}
