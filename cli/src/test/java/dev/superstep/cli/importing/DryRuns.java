package dev.superstep.cli.importing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.cli.Run;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;

/** Imports files with {@code --dry-run}, which prints what would be stored. */
abstract class DryRuns {
  @TempDir Path folder;

  Run dryRun(String name, String text, String... options) throws IOException {
    return dryRun(name, text.getBytes(UTF_8), options);
  }

  Run dryRun(String name, byte[] bytes, String... options) throws IOException {
    Path file = Files.write(folder.resolve(name), bytes);
    return Run.of(
        Stream.concat(Stream.of("index", "--dry-run", "shop", file.toString()), Stream.of(options))
            .toArray(String[]::new));
  }

  static byte[] gzip(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
