package dev.superstep.cli.command;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.superstep.cli.terminal.Amounts;
import dev.superstep.cli.terminal.Text;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.NodeStatus;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Option;

/** A command that sets replicas moving, and waits until they have come to rest. */
abstract class MoveCommand extends ClientCommand {
  private static final Duration POLL = Duration.ofMillis(200);

  /** How long a cluster may lack a node, or a leader, before waiting is pointless. */
  private static final Duration STUCK_AFTER = Duration.ofSeconds(60);

  @Option(names = "--no-wait", description = "Return at once; `status` shows the progress.")
  boolean noWait;

  /** Asks for the change. */
  abstract ClusterStatus begin(SuperstepClient client);

  /** Whether the cluster is as was asked. */
  abstract boolean isDone(ClusterStatus status);

  /** What to say once it is. */
  abstract String outcome(ClusterStatus status);

  @Override
  protected final int run(SuperstepClient client) {
    ClusterStatus status = begin(client);
    if (noWait) {
      terminal().print("The change is recorded.");
      return SUCCESS;
    }
    long progressAt = System.nanoTime();
    while (status.getMoving() || !isDone(status)) {
      if (status.getMoving() && !status.getHealth().equals("unavailable")) {
        progressAt = System.nanoTime();
      } else if (System.nanoTime() - progressAt > STUCK_AFTER.toNanos()) {
        terminal().clearStatus();
        terminal().error(stuck(status));
        return FAILURE;
      }
      terminal().status(Text.of("Moving replicas; interrupting this does not stop them"));
      Uninterruptibles.sleepUninterruptibly(POLL);
      status = client.status();
    }
    terminal().clearStatus();
    terminal().print(outcome(status));
    return SUCCESS;
  }

  private static String stuck(ClusterStatus status) {
    List<String> down =
        status.getNodesList().stream()
            .filter(node -> !node.getUp())
            .map(NodeStatus::getId)
            .toList();
    return "the change is recorded, but cannot be carried out "
        + (down.isEmpty()
            ? "yet; see `superstep status`"
            : "with " + Amounts.count(down.size(), "node") + " down: " + String.join(", ", down));
  }
}
