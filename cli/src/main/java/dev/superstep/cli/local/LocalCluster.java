package dev.superstep.cli.local;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Starts and stops the servers of a cluster on this machine, together or one by one. */
public final class LocalCluster {
  private static final Duration STARTUP = Duration.ofMinutes(5);
  private static final int PROBE_MILLIS = 5_000;

  /** A killed server holds its ports a moment longer than its command line. */
  private static final Duration PORT_RELEASE = Duration.ofSeconds(3);

  private final Path folder;
  private final ClusterFile cluster;
  private final LaunchOptions options;
  private boolean fresh;

  private LocalCluster(Path folder, ClusterFile cluster, LaunchOptions options, boolean fresh) {
    this.folder = folder;
    this.cluster = cluster;
    this.options = options;
    this.fresh = fresh;
  }

  /** The layout of the cluster in {@code folder}, if there is one. */
  public static Optional<ClusterLayout> layoutIn(Path folder) throws IOException {
    return Optional.ofNullable(ClusterFile.read(folder)).map(ClusterFile::layout);
  }

  /** The cluster that is in {@code folder}. */
  public static LocalCluster open(Path folder) throws IOException {
    ClusterLayout layout =
        layoutIn(folder)
            .orElseThrow(
                () ->
                    new IOException(
                        "there is no cluster in " + folder + "; --dir names its folder"));
    return at(folder, layout, LaunchOptions.defaults());
  }

  /** A new cluster, or the one in {@code folder}, which {@code layout} may give more servers. */
  public static LocalCluster at(Path folder, ClusterLayout layout, LaunchOptions options)
      throws IOException {
    Files.createDirectories(folder);
    ClusterFile before = ClusterFile.read(folder);
    boolean fresh = before == null;
    if (before == null) {
      before = new ClusterFile(layout, layout.nodes(), "", "");
    }
    ClusterLayout was = before.layout();
    if (layout.port() != was.port()) {
      throw SuperstepException.invalid(
          "the cluster in %s lives on port %d and cannot move; choose another --dir for a new one"
              .formatted(folder, was.port()));
    } else if (layout.nodes() < was.nodes() || layout.brokers() < was.brokers()) {
      throw SuperstepException.invalid(
          "the cluster in %s has --nodes %d --brokers %d; up can add servers, but not remove them"
              .formatted(folder, was.nodes(), was.brokers()));
    }
    ClusterFile cluster =
        new ClusterFile(
            layout,
            before.founders(),
            options.nodeHeap().isEmpty() ? before.nodeHeap() : options.nodeHeap(),
            options.brokerHeap().isEmpty() ? before.brokerHeap() : options.brokerHeap());
    return new LocalCluster(folder.toRealPath(), cluster, options, fresh);
  }

  public ClusterLayout layout() {
    return cluster.layout();
  }

  public Path dataFolder(String node) {
    return folder.resolve(node);
  }

  public Path logFile(String server) {
    return server(server).logFile();
  }

  /** The server's process, if it runs. Another process that has its old pid is not returned. */
  public Optional<ProcessHandle> process(String server) {
    return server(server).find();
  }

  /** Starts the servers that are not running, waits until all serve, and names those started. */
  @CanIgnoreReturnValue
  public List<String> up() throws IOException {
    boolean founding = fresh;
    List<String> started = startMissing(layout().serverNames());
    try {
      awaitReady(layout().serverNames());
    } catch (IOException e) {
      if (founding) {
        down();
      }
      throw e;
    }
    return started;
  }

  /** Stops every server, keeps the data, and names the servers that were running. */
  @CanIgnoreReturnValue
  public List<String> down() throws IOException {
    List<String> running =
        layout().serverNames().stream().filter(name -> process(name).isPresent()).toList();
    // Brokers go first, so that the requests they are serving can still reach the nodes.
    for (List<String> names : List.of(layout().brokerNames(), layout().nodeNames())) {
      names.forEach(name -> server(name).terminate());
      for (String name : names) {
        server(name).awaitEnd();
      }
    }
    return running;
  }

  /** Starts one server unless it is running, and does not wait for it to serve. */
  public void start(String server) throws IOException {
    startMissing(List.of(server));
  }

  /** Sends SIGTERM and waits for the end. */
  public void stop(String server) throws IOException {
    server(server).terminate();
    server(server).awaitEnd();
  }

  /** Sends SIGKILL and waits for the end. */
  public void kill(String server) throws IOException {
    server(server).kill();
  }

  /** Waits until these servers say that they serve; fails as soon as one of them ends. */
  public void awaitReady(List<String> servers) throws IOException {
    for (String name : servers) {
      boolean settled = Waiting.until(STARTUP, () -> ended(servers).isPresent() || isReady(name));
      Optional<String> ended = ended(servers);
      if (ended.isPresent() || !settled) {
        String culprit = ended.orElse(name);
        throw new IOException(
            "%s %s. The end of %s:%s"
                .formatted(
                    culprit,
                    settled
                        ? "stopped"
                        : "does not serve after " + STARTUP.toMinutes() + " minutes",
                    logFile(culprit),
                    server(culprit).lastWords()));
      }
    }
  }

  /** Whether the server's readiness probe passes. */
  public boolean isReady(String server) {
    return httpStatus(server, "/readyz") == HttpURLConnection.HTTP_OK;
  }

  /** Where a running broker, counted from 1, has its console. One with TLS refuses plain HTTP. */
  public String consoleUrl(int broker) {
    boolean tls = httpStatus("broker-" + broker, "/metrics") == HttpURLConnection.HTTP_BAD_REQUEST;
    return (tls ? "https://" : "http://") + layout().httpAddress(broker);
  }

  /** The status of a GET over plain HTTP, or 0 if there is no answer. */
  private int httpStatus(String server, String path) {
    URI probe = URI.create("http://" + ClusterLayout.HOST + ":" + layout().httpPort(server) + path);
    try {
      HttpURLConnection connection =
          (HttpURLConnection) probe.toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(PROBE_MILLIS);
      connection.setReadTimeout(PROBE_MILLIS);
      try {
        return connection.getResponseCode();
      } finally {
        connection.disconnect();
      }
    } catch (IOException notListening) {
      return 0;
    }
  }

  @CanIgnoreReturnValue
  private synchronized List<String> startMissing(List<String> servers) throws IOException {
    // Two commands at once would both find a server missing, and one would lose its pid file.
    try (FileChannel file =
            FileChannel.open(
                folder.resolve("cluster.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        FileLock _ = file.lock()) {
      List<String> missing = servers.stream().filter(name -> process(name).isEmpty()).toList();
      // Brokers first, since theirs are the ports that the user chose.
      for (String name : missing.stream().sorted().toList()) {
        requireFreePorts(name);
      }
      cluster.write(folder);
      fresh = false;
      ServerArguments arguments = new ServerArguments(cluster, options);
      for (String name : missing) {
        boolean node = layout().nodeNames().contains(name);
        server(name)
            .start(
                node ? arguments.node(name, dataFolder(name)) : arguments.broker(name),
                options.detached());
      }
      return missing;
    }
  }

  private void requireFreePorts(String server) throws IOException {
    Waiting.until(fresh ? Duration.ZERO : PORT_RELEASE, () -> layout().busyPort(server) == 0);
    int port = layout().busyPort(server);
    if (port != 0) {
      throw new IOException(
          "port %d on %s is already in use, and %s needs it. Stop the program that has it%s."
              .formatted(
                  port,
                  ClusterLayout.HOST,
                  server,
                  fresh ? ", or choose other ports with --port" : ""));
    }
  }

  private Optional<String> ended(List<String> servers) {
    return servers.stream().filter(name -> process(name).isEmpty()).findFirst();
  }

  private ServerProcess server(String name) {
    return new ServerProcess(folder, name);
  }
}
