package dev.superstep.common.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Converts lists without a stream: the codecs run several times for each search. */
final class Conversions {
  private Conversions() {}

  static <A, B> List<B> all(List<A> items, Function<A, B> conversion) {
    if (items.isEmpty()) {
      return List.of();
    }
    List<B> converted = new ArrayList<>(items.size());
    for (A item : items) {
      converted.add(conversion.apply(item));
    }
    return converted;
  }
}
