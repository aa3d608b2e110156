package dev.superstep.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A command's streams and environment. Results go to standard output; progress, notes and errors go
 * to standard error. Thread-safe.
 */
public final class Terminal {
  /** Standard output takes no more, as when it is piped into {@code head}. */
  public static final class OutputException extends UncheckedIOException {
    OutputException(IOException cause) {
      super("cannot write the output: " + cause.getMessage(), cause);
    }
  }

  private static final String ERASE_LINE = "\r\033[K";

  private final InputStream in;
  private final Writer out;
  private final PrintWriter err;
  private final Map<String, String> environment;
  private final boolean outIsScreen;
  private final boolean errIsScreen;
  private boolean statusShown;

  /** A terminal over plain streams, with no colour and no moving parts. */
  public Terminal(
      InputStream in, OutputStream out, OutputStream err, Map<String, String> environment) {
    this(in, out, err, environment, false, false);
  }

  private Terminal(
      InputStream in,
      OutputStream out,
      OutputStream err,
      Map<String, String> environment,
      boolean outIsScreen,
      boolean errIsScreen) {
    this.in = in;
    this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 16);
    this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8));
    this.environment = Map.copyOf(environment);
    this.outIsScreen = outIsScreen;
    this.errIsScreen = errIsScreen;
  }

  /** This process's own. */
  public static Terminal system() {
    return new Terminal(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        System.getenv(),
        isScreen(1),
        isScreen(2));
  }

  public InputStream in() {
    return in;
  }

  public Map<String, String> environment() {
    return environment;
  }

  /** Whether a person is watching standard error. */
  public boolean isWatched() {
    return errIsScreen;
  }

  /** Whether a person is there to answer a question. */
  public boolean isInteractive() {
    return errIsScreen && isScreen(0);
  }

  /** Prints a result. */
  public void print(String line) {
    print(Text.of(line));
  }

  /** Prints a result. */
  public synchronized void print(Text line) {
    write(line.render(inColour(outIsScreen)));
    flush();
  }

  /** Prints a JSON value on one line. It may be held in a buffer until {@link #flush}. */
  public synchronized void printJson(String json) {
    // In valid JSON these three can only stand between tokens.
    write(Text.visible(json.replace('\n', ' ').replace('\r', ' ').replace('\t', ' ').strip()));
  }

  /** Says something about the work that is not its result. */
  public void note(String line) {
    note(Text.of(line));
  }

  /** Says something about the work that is not its result. */
  public synchronized void note(Text line) {
    clearStatus();
    err.print(line.render(inColour(errIsScreen)) + "\n");
    err.flush();
  }

  /** Reports a failure. */
  public void error(String message) {
    List<String> lines = message.lines().toList();
    note(Text.of(Style.RED, "error: ").add(lines.isEmpty() ? "" : lines.getFirst()));
    lines.stream().skip(1).forEach(this::note);
  }

  /** Shows a line that the next output replaces; only to a person watching. */
  public synchronized void status(Text line) {
    if (errIsScreen) {
      err.print(ERASE_LINE + line.render(inColour(true)));
      err.flush();
      statusShown = true;
    }
  }

  public synchronized void clearStatus() {
    if (statusShown) {
      err.print(ERASE_LINE);
      err.flush();
      statusShown = false;
    }
  }

  public synchronized void flush() {
    try {
      out.flush();
    } catch (IOException e) {
      throw new OutputException(e);
    }
  }

  /** Standard output as it is, for the program's own fixed text, such as help. */
  public PrintWriter rawOut() {
    return new PrintWriter(out, true);
  }

  private void write(String line) {
    if (outIsScreen) {
      clearStatus();
    }
    try {
      out.append(line).append('\n');
    } catch (IOException e) {
      throw new OutputException(e);
    }
  }

  private boolean inColour(boolean screen) {
    return screen && environment.getOrDefault("NO_COLOR", "").isEmpty();
  }

  /** The JDK can only say whether input and output are both terminals; Linux tells of each. */
  private static boolean isScreen(int descriptor) {
    if ("dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      String target = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
    } catch (IOException notLinux) {
      return Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
    }
  }
}
