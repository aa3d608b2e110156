package dev.superstep.cli.command;

import dev.superstep.cli.terminal.Amounts;
import dev.superstep.client.Retry;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.ClusterServiceGrpc;
import dev.superstep.v1.NodeStatus;
import dev.superstep.v1.SetThreadsRequest;
import dev.superstep.v1.SetThreadsResponse;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "threads",
    description = "Show the nodes' solver threads, or change one's until it restarts.")
public final class ThreadsCommand extends ClientCommand {
  @Parameters(index = "0", arity = "0..1", paramLabel = "NODE", description = "The node's id.")
  @Nullable String node;

  @Parameters(index = "1", arity = "0..1", paramLabel = "N", description = "Its new thread count.")
  @Nullable Integer count;

  @Override
  protected int run(SuperstepClient client) {
    if (node == null) {
      for (NodeStatus status : client.status().getNodesList()) {
        print(status.getId(), status.getThreads());
      }
      return SUCCESS;
    }
    if (count == null) {
      throw misuse("give NODE and N to change a count, or neither to see them all");
    }
    SetThreadsResponse answer =
        client.call(
            ClusterServiceGrpc.getSetThreadsMethod(),
            SetThreadsRequest.newBuilder().setNode(word(node)).setThreads(count).build(),
            Retry.READ);
    print(answer.getNode(), answer.getThreads());
    return SUCCESS;
  }

  private void print(String id, int threads) {
    terminal().print(id + ": " + (threads == 0 ? "down" : Amounts.count(threads, "thread")));
  }
}
