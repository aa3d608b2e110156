package dev.superstep.cli.local;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Java command line of each server in a local cluster. */
final class ServerArguments {
  private static final String MAIN_CLASS = "dev.superstep.cli.Superstep";
  private static final long NODE_HEAP_MEGABYTES = 2048;
  private static final long BROKER_HEAP_MEGABYTES = 1024;
  private static final long LEAST_HEAP_MEGABYTES = 256;
  private static final List<String> EVERY_JVM =
      List.of(
          "-XX:+ExitOnOutOfMemoryError",
          "-XX:+UseCompactObjectHeaders",
          // The whole heap, for good: left alone, it stays so tight that marking never ends. Unlike
          // -Xms, these also fit a smaller -Xmx of the user's.
          "-XX:InitialRAMPercentage=100",
          "-XX:MaxHeapFreeRatio=100",
          "-Dio.netty.leakDetection.level=disabled",
          "--enable-native-access=ALL-UNNAMED",
          "--sun-misc-unsafe-memory-access=allow");

  /**
   * A broker keeps little alive and votes in no election, so it takes the collector that costs
   * least. A node keeps the default, whose pauses are shorter.
   */
  private static final String BROKER_COLLECTOR = "-XX:+UseParallelGC";

  private static final Pattern COLLECTOR = Pattern.compile("-XX:\\+Use\\w+GC\\b");

  private final ClusterFile cluster;
  private final LaunchOptions options;

  ServerArguments(ClusterFile cluster, LaunchOptions options) {
    this.cluster = cluster;
    this.options = options;
  }

  List<String> node(String name, Path dataFolder) {
    ClusterLayout layout = cluster.layout();
    List<String> arguments = java(cluster.nodeHeap(), NODE_HEAP_MEGABYTES);
    arguments.addFirst("--add-modules=jdk.incubator.vector");
    arguments.addAll(List.of("node", "--id=" + name, "--dir=" + dataFolder));
    arguments.addAll(listening(name));
    boolean founder = layout.nodeNames().indexOf(name) < cluster.founders();
    arguments.add((founder ? "--peers=" : "--join=") + addresses(cluster.founders()));
    arguments.addAll(options.nodeArguments());
    return arguments;
  }

  List<String> broker(String name) {
    List<String> arguments = java(cluster.brokerHeap(), BROKER_HEAP_MEGABYTES);
    if (!userChoseCollector()) {
      arguments.addFirst(BROKER_COLLECTOR);
    }
    arguments.addAll(List.of("broker", "--nodes=" + addresses(cluster.layout().nodes())));
    arguments.addAll(listening(name));
    arguments.addAll(options.brokerArguments());
    return arguments;
  }

  /** A JVM that is given two collectors does not start. */
  private boolean userChoseCollector() {
    Stream<String> inherited =
        Stream.of("JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")
            .map(name -> System.getenv().getOrDefault(name, ""));
    return Stream.concat(options.javaOptions().stream(), inherited)
        .anyMatch(COLLECTOR.asPredicate());
  }

  private List<String> java(String heap, long usualMegabytes) {
    List<String> arguments = new ArrayList<>(EVERY_JVM);
    arguments.add("-Xmx" + (heap.isEmpty() ? fitted(usualMegabytes) + "m" : heap));
    arguments.addAll(options.javaOptions());
    arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), MAIN_CLASS));
    return arguments;
  }

  /** The heaps together leave half of the memory to the mapped index files. */
  private long fitted(long usualMegabytes) {
    long memory =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    long share = (memory >> 20) / 2 / cluster.layout().serverNames().size();
    return Math.clamp(share, LEAST_HEAP_MEGABYTES, usualMegabytes);
  }

  private List<String> listening(String name) {
    return List.of(
        "--host=" + ClusterLayout.HOST,
        "--port=" + cluster.layout().grpcPort(name),
        "--http-port=" + cluster.layout().httpPort(name));
  }

  private String addresses(int nodes) {
    return cluster.layout().nodeNames().stream()
        .limit(nodes)
        .map(node -> ClusterLayout.HOST + ":" + cluster.layout().grpcPort(node))
        .collect(Collectors.joining(","));
  }
}
