package dev.superstep.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.superstep.broker.Broker;
import dev.superstep.broker.BrokerSettings;
import dev.superstep.cli.Superstep;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.cli.local.LaunchOptions;
import dev.superstep.cli.local.LocalCluster;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.client.SuperstepClient;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.CreateCollectionRequest;
import dev.superstep.v1.FieldDefinition;
import dev.superstep.v1.SearchServiceGrpc;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A whole cluster for a test, on free ports. Servers are named node-1, broker-1 and so on.
 *
 * <pre>{@code
 * try (TestCluster cluster = TestCluster.builder().nodes(3).brokers(2).start(folder)) {
 *   cluster.create("books", 2, 3, "title:text", "year:long");
 *   cluster.client().put("books", "1", "{\"title\": \"Emma\"}");
 * }
 * }</pre>
 *
 * They run in this JVM, which is cheap, unless a test that has to kill them asks for processes.
 */
public final class TestCluster implements AutoCloseable {
  /** How long to wait for anything: a limit for a machine under heavy load. */
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  public static final class Builder {
    private int nodes = 1;
    private int brokers = 1;
    private boolean processes;
    private LaunchOptions launch = LaunchOptions.defaults().withJavaOptions(QUICK_START);
    private UnaryOperator<NodeSettings> nodeSettings = UnaryOperator.identity();
    private Consumer<BrokerSettings.Builder> brokerSettings = _ -> {};

    public Builder nodes(int nodes) {
      this.nodes = nodes;
      return this;
    }

    public Builder brokers(int brokers) {
      this.brokers = brokers;
      return this;
    }

    /** Runs each server as a process of its own, as {@code superstep up} does. */
    public Builder asProcesses() {
      processes = true;
      return this;
    }

    /** Sets the heap of each broker that is a process, as for {@code -Xmx}. */
    public Builder brokerHeap(String heap) {
      launch = launch.withBrokerHeap(heap);
      return this;
    }

    /** Changes the settings of each node in this JVM. */
    public Builder eachNode(UnaryOperator<NodeSettings> change) {
      nodeSettings = change;
      return this;
    }

    /** Changes the settings of each broker in this JVM. */
    public Builder eachBroker(Consumer<BrokerSettings.Builder> change) {
      brokerSettings = change;
      return this;
    }

    /** Starts the cluster with its data in {@code folder}, and returns once it serves. */
    public TestCluster start(Path folder) throws Exception {
      ClusterLayout layout = ClusterLayout.onFreePorts(nodes, brokers);
      Servers servers =
          processes
              ? new Processes(LocalCluster.at(folder, layout, launch))
              : new EmbeddedServers(folder, layout, nodeSettings, brokerSettings);
      TestCluster cluster = new TestCluster(layout, servers);
      try {
        cluster.up();
      } catch (Exception e) {
        cluster.close();
        throw e;
      }
      return cluster;
    }
  }

  interface Servers {
    /** Does nothing if the server is running. */
    void start(String server) throws Exception;

    void stop(String server) throws Exception;

    boolean ready(String server);
  }

  private record Processes(LocalCluster cluster) implements Servers {
    @Override
    public void start(String server) throws IOException {
      cluster.start(server);
    }

    @Override
    public void stop(String server) throws IOException {
      cluster.stop(server);
    }

    @Override
    public boolean ready(String server) {
      return cluster.isReady(server);
    }
  }

  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private final ClusterLayout layout;
  private final Servers servers;
  private final Map<Integer, SuperstepClient> clients = new ConcurrentHashMap<>();
  private final Map<Integer, ManagedChannel> channels = new ConcurrentHashMap<>();

  private TestCluster(ClusterLayout layout, Servers servers) {
    this.layout = layout;
    this.servers = servers;
  }

  /** One node and one broker, unless told otherwise. */
  public static Builder builder() {
    return new Builder();
  }

  public ClusterLayout layout() {
    return layout;
  }

  /** Starts whatever is not running and waits until every server is ready. */
  public void up() throws Exception {
    for (String server : layout.serverNames()) {
      servers.start(server);
    }
    await().atMost(PATIENCE).until(() -> layout.serverNames().stream().allMatch(servers::ready));
  }

  /** Starts a stopped server again, without waiting for it to serve. */
  public void start(String server) throws Exception {
    servers.start(server);
  }

  /** Stops a server in good order. */
  public void stop(String server) throws Exception {
    servers.stop(server);
  }

  /** Sends SIGKILL to these processes at once. */
  public void kill(List<String> names) throws IOException {
    LocalCluster cluster = ((Processes) servers).cluster();
    names.stream()
        .flatMap(name -> cluster.process(name).stream())
        .toList()
        .forEach(ProcessHandle::destroyForcibly);
    for (String name : names) {
      cluster.kill(name);
    }
  }

  /** A node that runs in this JVM. */
  public SearchNode node(String name) {
    return (SearchNode) ((EmbeddedServers) servers).running(name);
  }

  /** A broker, counted from 1, that runs in this JVM. */
  public Broker broker(int number) {
    return (Broker) ((EmbeddedServers) servers).running("broker-" + number);
  }

  /** The client of the first broker. The cluster closes it. */
  public SuperstepClient client() {
    return client(1);
  }

  /** The client of one broker. It retries, and sends the tokens of its own writes. */
  public SuperstepClient client(int broker) {
    return clients.computeIfAbsent(
        broker,
        _ ->
            SuperstepClient.builder(List.of(layout.grpcAddress(broker))).timeout(PATIENCE).build());
  }

  /** A bare channel to one broker, for calls that must be neither retried nor given a token. */
  public ManagedChannel channel(int broker) {
    return channels.computeIfAbsent(
        broker,
        _ ->
            Grpc.newChannelBuilder(layout.grpcAddress(broker), InsecureChannelCredentials.create())
                .build());
  }

  /** The search service over {@link #channel}. */
  public SearchServiceGrpc.SearchServiceBlockingStub searches(int broker) {
    return SearchServiceGrpc.newBlockingStub(channel(broker)).withDeadlineAfter(PATIENCE);
  }

  /** Runs a client command against the first broker, and returns the output of its success. */
  public String command(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Map<String, String> environment = Map.of("SUPERSTEP_BROKER", layout.grpcAddress(1));
    int status =
        Superstep.run(
            new Terminal(InputStream.nullInputStream(), out, err, environment), arguments);
    assertThat(status).as("%s", err.toString(UTF_8)).isZero();
    return out.toString(UTF_8);
  }

  /** A path on the first broker's HTTP port. */
  public URI http(String path) {
    return URI.create("http://" + layout.httpAddress(1) + path);
  }

  /**
   * Creates a collection whose fields are written {@code name:type}, and waits for its replicas.
   */
  public void create(String name, int shards, int replicas, String... fields) {
    client().createCollection(collection(name, shards, replicas, fields));
    awaitHealthy();
  }

  /** The request that {@link #create} sends. */
  public static CreateCollectionRequest collection(
      String name, int shards, int replicas, String... fields) {
    CreateCollectionRequest.Builder request =
        CreateCollectionRequest.newBuilder()
            .setCollection(name)
            .setShards(shards)
            .setReplicas(replicas);
    for (String field : fields) {
      String[] parts = field.split(":");
      request.putFields(parts[0], FieldDefinition.newBuilder().setType(parts[1]).build());
    }
    return request.build();
  }

  /** Waits until every node is up and every replica serves. */
  public void awaitHealthy() {
    await().atMost(PATIENCE).until(() -> client().status(), TestCluster::healthy);
  }

  private static boolean healthy(ClusterStatus status) {
    return status.getHealth().equals("healthy");
  }

  @Override
  public void close() throws Exception {
    clients.values().forEach(SuperstepClient::close);
    channels.values().forEach(ManagedChannel::shutdownNow);
    if (servers instanceof Processes) {
      kill(layout.serverNames());
    } else {
      for (String server : layout.serverNames().reversed()) {
        servers.stop(server);
      }
    }
  }
}
