package dev.superstep.integration.upgrade;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The files that released code wrote. */
final class Samples {
  private Samples() {}

  static Path path(String name) throws URISyntaxException {
    return Path.of(Samples.class.getResource("/released/" + name).toURI());
  }

  /** Copies a sample to a folder that does not exist yet, and returns that. */
  static Path copy(String name, Path copy) throws IOException, URISyntaxException {
    Path sample = path(name);
    try (Stream<Path> files = Files.walk(sample)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(sample.relativize(file).toString()));
      }
    }
    return copy;
  }

  /** Every name below a folder, with a digest of each file. */
  static Map<Path, String> contents(Path folder) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        contents.put(
            folder.relativize(file),
            Files.isDirectory(file)
                ? ""
                : Hashing.sha256().hashBytes(Files.readAllBytes(file)).toString());
      }
    }
    return contents;
  }
}
