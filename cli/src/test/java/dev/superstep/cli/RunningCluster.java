package dev.superstep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.superstep.cli.local.ClusterLayout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Three nodes and a broker as processes, started by {@code up} once for all tests that ask. */
final class RunningCluster implements BeforeAllCallback {
  private static final ObjectMapper JSON = new ObjectMapper();

  private record Started(Path folder, ClusterLayout layout) implements AutoCloseable {
    @Override
    public void close() throws IOException {
      Run.of("down", "--dir", folder.toString()).succeeded();
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  private Started started;

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    ExtensionContext.Store store = context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
    started = store.get(Started.class, Started.class);
    if (started == null) {
      started =
          new Started(Files.createTempDirectory("superstep"), ClusterLayout.onFreePorts(3, 1));
      store.put(Started.class, started);
      run("up", "--dir", folder().toString(), "--port", "" + layout().port(), "--node-heap", "384m")
          .succeeded();
    }
  }

  Path folder() {
    return started.folder();
  }

  ClusterLayout layout() {
    return started.layout();
  }

  Run run(String... arguments) {
    return pipe("", arguments);
  }

  Run pipe(String input, String... arguments) {
    Map<String, String> environment =
        Map.of(
            "SUPERSTEP_BROKER",
            layout().grpcAddress(1),
            "SUPERSTEP_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1");
    return Run.with(environment, input.getBytes(UTF_8), arguments);
  }

  /** The answer of a command that is given {@code --json}. */
  JsonNode json(String... arguments) {
    try {
      return JSON.readTree(
          run(Stream.concat(Stream.of(arguments), Stream.of("--json")).toArray(String[]::new))
              .succeeded());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The ids that a search finds, in order. */
  List<String> ids(String... arguments) {
    return json(Stream.concat(Stream.of("search"), Stream.of(arguments)).toArray(String[]::new))
        .get("hits")
        .valueStream()
        .map(hit -> hit.get("id").asText())
        .toList();
  }
}
