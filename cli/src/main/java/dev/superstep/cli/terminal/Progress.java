package dev.superstep.cli.terminal;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/** Counts documents as they go by: in a bar on a screen, in an occasional line in a log. */
public final class Progress implements AutoCloseable {
  private static final int BAR_WIDTH = 24;
  private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LOG_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Terminal terminal;
  private final DoubleSupplier share;
  private long start;
  private long shown;
  private long documents;

  /** Starts counting. {@code share} is the part done, from 0 to 1, or NaN when not known. */
  public Progress(Terminal terminal, DoubleSupplier share) {
    this.terminal = terminal;
    this.share = share;
  }

  /** Counts one document. */
  public synchronized void step() {
    long now = System.nanoTime();
    if (documents++ == 0) {
      // Creating a collection or waiting for input would spoil the rate.
      start = now;
      shown = now;
    }
    if (now - shown >= (terminal.isWatched() ? REDRAW_NANOS : LOG_NANOS)) {
      shown = now;
      Text line = line((now - start) / 1e9);
      if (terminal.isWatched()) {
        terminal.status(line);
      } else {
        terminal.note(line);
      }
    }
  }

  public synchronized long documents() {
    return documents;
  }

  @Override
  public void close() {
    terminal.clearStatus();
  }

  private Text line(double seconds) {
    double done = Math.min(1, share.getAsDouble());
    Text line = new Text();
    if (done > 0) {
      int filled = (int) (done * BAR_WIDTH);
      line.add(Style.CYAN, "█".repeat(filled)).add(Style.FAINT, "░".repeat(BAR_WIDTH - filled));
      line.add(String.format(Locale.ROOT, " %3.0f%%  ", 100 * done));
    }
    line.add(Amounts.count(documents, "document"));
    line.add(Style.FAINT, "  " + Amounts.count(Math.round(documents / seconds)) + "/s");
    if (done > 0) {
      line.add(Style.FAINT, "  " + Math.round(seconds * (1 - done) / done) + " s left");
    }
    return line;
  }
}
