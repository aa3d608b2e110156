package dev.superstep.benchmarks.frame;

import com.google.common.base.Strings;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Prints rows as they come: as JSON lines, or as a table with a new header where columns change.
 */
public final class Report {

  private static final int CASE_WIDTH = 32;
  private static final int MIN_COLUMN_WIDTH = 7;

  private final PrintWriter results;
  private final PrintWriter progress;
  private final boolean json;
  private List<String> columns = List.of();
  private final List<Row> rows = new ArrayList<>();

  Report(PrintWriter results, PrintWriter progress, boolean json) {
    this.results = results;
    this.progress = progress;
    this.json = json;
  }

  public void progress(String message) {
    progress.println(message);
    progress.flush();
  }

  public void add(Row row) {
    rows.add(row);
    if (json) {
      results.println(row.toJson());
    } else {
      List<String> names = List.copyOf(row.values.keySet());
      if (!names.equals(columns)) {
        columns = names;
        results.println();
        printLine(names);
      }
      printLine(List.copyOf(row.values.values()));
    }
    results.flush();
  }

  private void printLine(List<?> cells) {
    StringBuilder line =
        new StringBuilder(Strings.padEnd(cells.getFirst().toString(), CASE_WIDTH, ' '));
    for (int i = 1; i < cells.size(); i++) {
      line.append("  ")
          .append(
              Strings.padStart(
                  cells.get(i).toString(),
                  Math.max(MIN_COLUMN_WIDTH, columns.get(i).length()),
                  ' '));
    }
    results.println(line);
  }

  boolean hasMismatches() {
    return rows.stream().anyMatch(row -> row.mismatches > 0);
  }

  List<Row> rows() {
    return rows;
  }
}
