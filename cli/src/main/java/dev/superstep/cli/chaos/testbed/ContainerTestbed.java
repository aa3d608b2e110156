package dev.superstep.cli.chaos.testbed;

import static java.util.stream.Collectors.joining;

import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.common.cluster.Address;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * A cluster of containers on a network of its own, driven by the {@code docker} command. Packets
 * are dropped by nftables rules inside a container's network namespace, so the host's firewall is
 * never touched; entering a namespace takes root on the engine's own machine.
 */
public final class ContainerTestbed implements Testbed, Testbed.Network {
  private static final int PORT = 7420;

  private final String name = "superstep-chaos-" + UUID.randomUUID().toString().substring(0, 8);
  private final ClusterLayout layout = ClusterLayout.onFreePorts(NODES.size(), BROKERS.size());
  private final Set<String> created = new HashSet<>();
  private final Set<String> dropping = new HashSet<>();
  private final String image;
  private final Path logs;
  private boolean closed;

  /** Prepares a cluster of the given image, whose logs end up in the given folder. */
  public ContainerTestbed(String image, Path logs) {
    this.image = image;
    this.logs = logs;
    Programs.run("docker", "network", "create", name);
  }

  /** Builds an image of the code that is running now, and returns its name. */
  public static String buildImage(Path home) {
    String image = "superstep:chaos";
    String script = home.resolve("deploy/build-image").toString();
    Programs.run(
        "env",
        "JAVA_HOME=" + System.getProperty("java.home"),
        script,
        image,
        System.getProperty("java.class.path"));
    return image;
  }

  @Override
  public synchronized void start(String server) {
    if (closed) {
      throw new SuperstepException(Code.UNAVAILABLE, "the cluster has been removed");
    }
    if (!created.contains(server)) {
      create(server);
      created.add(server);
    }
    Programs.run("docker", "start", container(server));
  }

  private void create(String server) {
    String peers = NODES.stream().map(node -> node + ":" + PORT).collect(joining(","));
    List<String> command = new ArrayList<>(List.of("docker", "create"));
    command.add("--name=" + container(server));
    command.add("--network=" + name);
    command.add("--network-alias=" + server);
    command.add("--publish=" + address(server) + ":" + PORT);
    command.add("--volume=" + container(server) + ":/data");
    command.add("--env=JDK_JAVA_OPTIONS=" + String.join(" ", ServerOptions.JAVA));
    // The name of a stopped server must fail at once, not be asked of the host's resolver.
    command.add("--dns=127.0.0.1");
    command.add("--no-healthcheck");
    command.add(image);
    if (NODES.contains(server)) {
      command.addAll(
          List.of("node", "--id=" + server, "--advertise=" + server, "--peers=" + peers));
      command.addAll(ServerOptions.NODE);
    } else {
      command.addAll(List.of("broker", "--nodes=" + peers));
    }
    command.add("--insecure");
    Programs.run(command);
  }

  @Override
  public void stop(String server) {
    Programs.run("docker", "stop", "-t", "60", container(server));
  }

  @Override
  public void kill(List<String> servers) {
    List<String> command = new ArrayList<>(List.of("docker", "kill"));
    servers.forEach(server -> command.add(container(server)));
    Programs.run(command);
    command.set(1, "wait");
    Programs.run(command);
  }

  @Override
  public void pause(String server) {
    Programs.run("docker", "pause", container(server));
  }

  @Override
  public void resume(String server) {
    Programs.run("docker", "unpause", container(server));
  }

  @Override
  public void wipe(String node) {
    remove(node);
    Programs.run("docker", "volume", "rm", container(node));
  }

  @Override
  public Address address(String server) {
    return new Address(ClusterLayout.HOST, layout.grpcPort(server));
  }

  @Override
  public Optional<Network> network() {
    try {
      firewall(NODES.getFirst(), "list tables");
      return Optional.of(this);
    } catch (SuperstepException _) {
      return Optional.empty();
    }
  }

  @Override
  public void drop(String sender, String receiver) {
    dropping.add(receiver);
    firewall(
        receiver,
        "add table ip chaos; add chain ip chaos input { type filter hook input priority 0; };"
            + (" add rule ip chaos input ip saddr " + ipAddress(sender) + " drop"));
  }

  @Override
  public void heal() {
    dropping.forEach(server -> firewall(server, "delete table ip chaos"));
    dropping.clear();
  }

  @Override
  public void swapAddresses(List<String> servers) {
    // The engine hands out the lowest free address, so a rotated order of starting moves them all.
    List<String> order = new ArrayList<>(servers);
    order.sort(Comparator.comparing(this::ipAddress));
    order.addLast(order.removeFirst());
    List<String> before = servers.stream().map(this::ipAddress).toList();
    kill(servers);
    servers.forEach(this::remove);
    order.forEach(this::start);
    if (before.equals(servers.stream().map(this::ipAddress).toList())) {
      throw new SuperstepException(Code.INTERNAL, "the engine gave out the same addresses again");
    }
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    List.copyOf(created).forEach(this::remove);
    for (String volume :
        Programs.run("docker", "volume", "ls", "-qf", "name=" + name).lines().toList()) {
      Programs.run("docker", "volume", "rm", volume);
    }
    Programs.run("docker", "network", "rm", name);
  }

  @Override
  public String toString() {
    return "containers";
  }

  private synchronized void remove(String server) {
    try {
      String log = Programs.run("docker", "logs", container(server)) + "\n";
      Files.writeString(
          logs.resolve(server + ".log"), log, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      Programs.run("docker", "rm", "--force", container(server));
      created.remove(server);
    }
  }

  private void firewall(String server, String rules) {
    String pid = inspect(server, "{{.State.Pid}}");
    // With a remote engine that number would name some process of this machine.
    if (!runsHere(pid, inspect(server, "{{.Id}}"))) {
      throw new SuperstepException(Code.FAILED_PRECONDITION, server + " does not run here");
    }
    Programs.run("nsenter", "--target", pid, "--net", "nft", rules);
  }

  private static boolean runsHere(String pid, String containerId) {
    try {
      return Files.readString(Path.of("/proc", pid, "cgroup")).contains(containerId);
    } catch (IOException _) {
      return false;
    }
  }

  private String ipAddress(String server) {
    return inspect(server, "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}");
  }

  private String inspect(String server, String format) {
    return Programs.run("docker", "inspect", "--format", format, container(server));
  }

  private String container(String server) {
    return name + "-" + server;
  }
}
