package dev.superstep.integration;

import dev.superstep.broker.Broker;
import dev.superstep.broker.BrokerSettings;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.common.cluster.Address;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** The servers of a {@link TestCluster}, all in this JVM. */
final class EmbeddedServers implements TestCluster.Servers {
  private final Path folder;
  private final ClusterLayout layout;
  private final UnaryOperator<NodeSettings> nodeSettings;
  private final Consumer<BrokerSettings.Builder> brokerSettings;
  private final Map<String, AutoCloseable> running = new ConcurrentHashMap<>();

  EmbeddedServers(
      Path folder,
      ClusterLayout layout,
      UnaryOperator<NodeSettings> nodeSettings,
      Consumer<BrokerSettings.Builder> brokerSettings) {
    this.folder = folder;
    this.layout = layout;
    this.nodeSettings = nodeSettings;
    this.brokerSettings = brokerSettings;
  }

  @Override
  public void start(String server) throws Exception {
    if (running.containsKey(server)) {
      return;
    }
    List<Address> nodes =
        layout.nodeNames().stream()
            .map(node -> new Address(ClusterLayout.HOST, layout.grpcPort(node)))
            .toList();
    if (layout.nodeNames().contains(server)) {
      NodeSettings settings =
          NodeSettings.of(server, folder.resolve(server), layout.grpcPort(server))
              .withProbePort(layout.httpPort(server))
              .withPeers(nodes);
      running.put(server, SearchNode.start(nodeSettings.apply(settings)));
    } else {
      BrokerSettings.Builder settings =
          BrokerSettings.builder(nodes.stream().map(Address::toString).toList())
              .grpcPort(layout.grpcPort(server))
              .httpPort(layout.httpPort(server));
      brokerSettings.accept(settings);
      running.put(server, Broker.start(settings.build()));
    }
  }

  @Override
  public void stop(String server) throws Exception {
    AutoCloseable stopping = running.remove(server);
    if (stopping != null) {
      stopping.close();
    }
  }

  @Override
  public boolean ready(String server) {
    return running(server) instanceof SearchNode node
        ? node.ready()
        : ((Broker) running(server)).ready();
  }

  AutoCloseable running(String server) {
    return running.get(server);
  }
}
