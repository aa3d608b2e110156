package dev.superstep.cli.local;

import dev.superstep.common.error.SuperstepException;
import java.util.List;

/**
 * How a local cluster's processes are started.
 *
 * @param nodeHeap the most heap for each node, as for {@code -Xmx}; empty fits it to the machine
 * @param brokerHeap the same for each broker
 * @param javaOptions more options for every JVM
 * @param nodeArguments more options for {@code superstep node}
 * @param brokerArguments more options for {@code superstep broker}
 * @param detached whether the servers leave this terminal's session, and so outlive its signals
 */
public record LaunchOptions(
    String nodeHeap,
    String brokerHeap,
    List<String> javaOptions,
    List<String> nodeArguments,
    List<String> brokerArguments,
    boolean detached) {
  public LaunchOptions {
    for (String heap : List.of(nodeHeap, brokerHeap)) {
      if (!heap.matches("(?i)|[1-9]\\d*[mg]")) {
        throw SuperstepException.invalid(
            "a heap size is written like 512m or 2g, not " + SuperstepException.quote(heap));
      }
    }
    javaOptions = List.copyOf(javaOptions);
    nodeArguments = List.copyOf(nodeArguments);
    brokerArguments = List.copyOf(brokerArguments);
  }

  public static LaunchOptions defaults() {
    return new LaunchOptions("", "", List.of(), List.of(), List.of(), false);
  }

  public LaunchOptions withNodeHeap(String nodeHeap) {
    return new LaunchOptions(
        nodeHeap, brokerHeap, javaOptions, nodeArguments, brokerArguments, detached);
  }

  public LaunchOptions withBrokerHeap(String brokerHeap) {
    return new LaunchOptions(
        nodeHeap, brokerHeap, javaOptions, nodeArguments, brokerArguments, detached);
  }

  public LaunchOptions withJavaOptions(List<String> javaOptions) {
    return new LaunchOptions(
        nodeHeap, brokerHeap, javaOptions, nodeArguments, brokerArguments, detached);
  }

  public LaunchOptions withNodeArguments(List<String> nodeArguments) {
    return new LaunchOptions(
        nodeHeap, brokerHeap, javaOptions, nodeArguments, brokerArguments, detached);
  }

  public LaunchOptions withBrokerArguments(List<String> brokerArguments) {
    return new LaunchOptions(
        nodeHeap, brokerHeap, javaOptions, nodeArguments, brokerArguments, detached);
  }
}
