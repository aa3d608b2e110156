package dev.superstep.cli.local;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Properties;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@code cluster.properties} remembers, so that a cluster comes back as it was.
 *
 * @param founders how many nodes the cluster began with; later ones join it
 */
record ClusterFile(ClusterLayout layout, int founders, String nodeHeap, String brokerHeap) {
  private static final String NAME = "cluster.properties";
  private static final String FORMAT = "1";

  static @Nullable ClusterFile read(Path folder) throws IOException {
    Path file = folder.resolve(NAME);
    if (!Files.exists(file)) {
      return null;
    }
    Properties values = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      values.load(reader);
    }
    if (!FORMAT.equals(values.getProperty("format"))) {
      throw new IOException(file + " is damaged, or was written by a later version");
    }
    try {
      Function<String, Integer> number = name -> Integer.valueOf(values.getProperty(name, ""));
      return new ClusterFile(
          new ClusterLayout(number.apply("port"), number.apply("nodes"), number.apply("brokers")),
          number.apply("founders"),
          values.getProperty("node-heap", ""),
          values.getProperty("broker-heap", ""));
    } catch (NumberFormatException e) {
      throw new IOException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  void write(Path folder) throws IOException {
    Path draft = folder.resolve(NAME + ".new");
    List<String> lines =
        List.of(
            "format=" + FORMAT,
            "port=" + layout.port(),
            "nodes=" + layout.nodes(),
            "brokers=" + layout.brokers(),
            "founders=" + founders,
            "node-heap=" + nodeHeap,
            "broker-heap=" + brokerHeap);
    Files.write(
        draft,
        lines,
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Files.move(draft, folder.resolve(NAME), StandardCopyOption.ATOMIC_MOVE);
  }
}
