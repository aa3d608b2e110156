package dev.superstep.cli.terminal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Rows in aligned columns. */
public final class Table {
  private final List<List<Text>> rows = new ArrayList<>();

  /** A table with these headings, or with none. */
  public Table(String... headings) {
    if (headings.length > 0) {
      rows.add(Stream.of(headings).map(heading -> Text.of(Style.FAINT, heading)).toList());
    }
  }

  /** Adds a row. A cell is a {@link Text}, or is shown by its {@code toString}. */
  @CanIgnoreReturnValue
  public Table row(Object... cells) {
    rows.add(
        Stream.of(cells)
            .map(cell -> cell instanceof Text text ? text : Text.of(cell.toString()))
            .toList());
    return this;
  }

  public List<Text> lines(String indent) {
    Map<Integer, Integer> widths = new HashMap<>();
    for (List<Text> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths.merge(column, row.get(column).width(), Math::max);
      }
    }
    List<Text> lines = new ArrayList<>();
    for (List<Text> row : rows) {
      Text line = Text.of(indent);
      int gap = 0;
      for (int column = 0; column < row.size(); column++) {
        Text cell = row.get(column);
        if (cell.width() > 0) {
          line.add(" ".repeat(gap)).add(cell);
          gap = 0;
        }
        gap += widths.getOrDefault(column, 0) - cell.width() + 2;
      }
      lines.add(line);
    }
    return lines;
  }
}
