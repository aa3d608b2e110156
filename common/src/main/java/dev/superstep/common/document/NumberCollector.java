package dev.superstep.common.document;

import dev.superstep.common.schema.Field;
import java.util.Arrays;

/** Gathers the values of one numeric field. */
final class NumberCollector {
  private long[] values = new long[1];
  private int count;

  void add(long value) {
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
    }
    values[count++] = value;
  }

  AnalyzedField.Numbers finish(Field field) {
    return new AnalyzedField.Numbers(
        field.name(),
        count == 1 ? values : Arrays.stream(values, 0, count).sorted().distinct().toArray());
  }
}
