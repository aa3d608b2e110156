package dev.superstep.cli.importing;

import com.google.common.hash.Hashing;
import dev.superstep.cli.importing.formats.DocumentReader;
import dev.superstep.cli.importing.formats.Format;
import dev.superstep.cli.importing.formats.JsonReader;
import dev.superstep.cli.importing.formats.PageReader;
import dev.superstep.cli.importing.formats.ReadOptions;
import dev.superstep.cli.importing.formats.Row;
import dev.superstep.cli.importing.table.TableReader;
import dev.superstep.cli.importing.text.Lines;
import dev.superstep.cli.importing.text.UnreadableException;
import dev.superstep.cli.terminal.Amounts;
import dev.superstep.cli.terminal.Failures;
import dev.superstep.cli.terminal.Progress;
import dev.superstep.cli.terminal.Style;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.cli.terminal.Text;
import dev.superstep.common.document.DocumentLimits;
import dev.superstep.common.schema.Schema;
import io.grpc.StatusRuntimeException;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Streams files into a destination, and tells the user of progress and of every rejected row. */
public final class Importer {
  private static final int HEAD_CHARS = 4096;
  private static final int MADE_UP_ID_LENGTH = 20;

  /**
   * How an import went.
   *
   * @param replaced those of {@code written} whose id was already there
   * @param unread files that could not be read to their end
   */
  public record Summary(long written, long replaced, long rejected, long unread) {}

  private final Destination destination;
  private final ReadOptions options;
  private final Terminal terminal;
  private final AtomicLong bytesRead = new AtomicLong();
  private final AtomicLong replaced = new AtomicLong();
  private final AtomicLong rejected = new AtomicLong();
  private final AtomicLong settled = new AtomicLong();
  private volatile long recordsRead;
  private boolean madeUpIds;

  public Importer(Destination destination, ReadOptions options, Terminal terminal) {
    this.destination = destination;
    this.options = options;
    this.terminal = terminal;
  }

  public Summary run(List<Input> inputs) {
    boolean sized = inputs.stream().allMatch(input -> input.size() >= 0);
    double size = sized ? inputs.stream().mapToLong(Input::size).sum() : Double.NaN;
    long unread = 0;
    // Reading runs ahead of writing by a sample and by the batches on their way.
    Progress progress =
        new Progress(terminal, () -> bytesRead.get() / size * settled.get() / recordsRead);
    try (progress) {
      for (Input input : inputs) {
        try {
          read(input, progress);
        } catch (IOException e) {
          unread++;
          terminal.error(describe(input, e));
        }
      }
      destination.flush();
    } catch (StatusRuntimeException e) {
      if (progress.documents() > 0) {
        terminal.note(
            "The import stopped after "
                + Amounts.count(progress.documents(), "document")
                + ". Running it again replaces them.");
      }
      throw e;
    }
    return new Summary(progress.documents(), replaced.get(), rejected.get(), unread);
  }

  private void read(Input input, Progress progress) throws IOException {
    Consumer<String> notes =
        note -> terminal.note(Text.of(Style.FAINT, input.name() + ": " + note));
    Path path = input.path();
    try (InputStream bytes = new Counting(path == null ? terminal.in() : open(path, input));
        Lines lines = Lines.open(bytes, encoding(input), notes)) {
      DocumentReader reader = reader(input, lines, notes);
      long documents = 0;
      long rows = 0;
      long before = recordsRead;
      for (Row row; (row = reader.next()) != null; rows++) {
        recordsRead = before + rows + 1 + reader.held();
        switch (row) {
          case Row.Rejected(long line, String reason) -> reject(input, line, reason);
          case Row.Document document -> {
            if (documents++ == 0) {
              destination.prepare(reader.fields());
            }
            write(
                input,
                document,
                document.id().isEmpty() ? madeUpId(document, rows, notes) : document.id(),
                progress);
          }
        }
      }
      if (rows == 0) {
        notes.accept("there are no documents in it");
      }
    }
  }

  /** A channel cannot say how much a pipe holds; the older stream can. */
  private static InputStream open(Path path, Input input) throws IOException {
    return input.size() < 0 ? new FileInputStream(path.toFile()) : Files.newInputStream(path);
  }

  private @Nullable Charset encoding(Input input) throws IOException {
    Path path = input.path();
    if (options.encoding() != null
        || path == null
        || input.size() < 0
        || Format.ofName(input.name()) != Format.HTML) {
      return options.encoding();
    }
    try (InputStream page = Files.newInputStream(path)) {
      return PageReader.declaredEncoding(page.readNBytes(HEAD_CHARS));
    }
  }

  private DocumentReader reader(Input input, Lines lines, Consumer<String> notes)
      throws IOException {
    String head = lines.head(HEAD_CHARS);
    Format format = options.format() != null ? options.format() : input.format();
    if (format == null) {
      format = Format.detect(input.name(), head);
    }
    Schema known = destination.schema();

    if (format.isPage()) {
      return new PageReader(lines, format, input.pageId());
    } else if (format == Format.JSON
        || (head.isBlank() && head.length() < HEAD_CHARS && lines.peek(1).isEmpty())) {
      JsonReader json = new JsonReader(lines, input.name(), head, known, options);
      // A sample would hold back a stream that trickles, and a schema makes it needless.
      if (input.size() >= 0 || known.size() == 0) {
        json.takeSample(notes);
      }
      return json;
    }
    return new TableReader(lines, format, known, options, notes);
  }

  private void write(Input input, Row.Document document, String id, Progress progress) {
    long line = document.line();
    if (document.json().length() > DocumentLimits.MAX_BYTES) {
      reject(
          input,
          line,
          "the document is larger than the limit of "
              + Amounts.count(DocumentLimits.MAX_BYTES, "byte"));
      return;
    }
    destination.write(
        id,
        document.json(),
        new Destination.Outcome() {
          @Override
          public void written(boolean again) {
            replaced.addAndGet(again ? 1 : 0);
            settled.incrementAndGet();
            progress.step();
          }

          @Override
          public void refused(String reason) {
            reject(input, line, reason);
          }
        });
  }

  /** The same file gives the same ids, so importing it again does not double it. */
  private String madeUpId(Row.Document document, long row, Consumer<String> notes) {
    if (!madeUpIds) {
      madeUpIds = true;
      notes.accept("where there is no id, one is made up (--id FIELD takes them from a field)");
    }
    return Hashing.murmur3_128()
        .newHasher()
        .putLong(row)
        .putUnencodedChars(document.json())
        .hash()
        .toString()
        .substring(0, MADE_UP_ID_LENGTH);
  }

  private void reject(Input input, long line, String reason) {
    rejected.incrementAndGet();
    settled.incrementAndGet();
    terminal.note(Text.of(Style.YELLOW, place(input, line)).add(reason));
  }

  private static String describe(Input input, IOException failure) {
    return switch (failure) {
      case UnreadableException e -> place(input, e.line()) + e.getMessage();
      case FileSystemException e -> Failures.describe(e);
      case EOFException _ -> place(input, 0) + "the compressed data is cut short";
      default -> place(input, 0) + Failures.describe(failure);
    };
  }

  private static String place(Input input, long line) {
    return input.name() + (line > 0 ? ", line " + line : "") + ": ";
  }

  private final class Counting extends FilterInputStream {
    Counting(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      bytesRead.addAndGet(Math.max(0, count));
      return count;
    }
  }
}
