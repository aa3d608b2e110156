import java.util.List;
import java.util.Map;
import org.opensearch.Version;
import org.opensearch.common.settings.Settings;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.plugins.PluginInfo;
import org.opensearch.transport.Netty4ModulePlugin;

/**
 * One OpenSearch node on 127.0.0.1, run from source on the class path of the pom beside it. The
 * arguments are its home folder, its HTTP port and the size of its request cache. It ends when its
 * standard input does.
 */
final class OpenSearchServer extends Node {
  private static final PluginInfo HTTP =
      new PluginInfo(
          "transport-netty4",
          "HTTP and transport over Netty",
          Version.CURRENT.toString(),
          Version.CURRENT,
          "21",
          Netty4ModulePlugin.class.getName(),
          List.of(),
          false);

  private OpenSearchServer(Settings settings) {
    super(
        InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), null, () -> "peer"),
        List.of(HTTP),
        true);
  }

  public static void main(String[] arguments) throws Exception {
    Settings settings =
        Settings.builder()
            .put("path.home", arguments[0])
            .put("network.host", "127.0.0.1")
            .put("http.port", arguments[1])
            .put("transport.port", 0)
            .put("indices.requests.cache.size", arguments[2])
            .put("discovery.type", "single-node")
            .put("cluster.routing.allocation.disk.threshold_enabled", false)
            .build();
    new OpenSearchServer(settings).start();
    System.in.readAllBytes();
    System.exit(0);
  }
}
