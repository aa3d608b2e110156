package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.benchmarks.frame.Benchmark;
import dev.superstep.benchmarks.frame.Report;
import dev.superstep.benchmarks.frame.Row;
import dev.superstep.common.error.SuperstepException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bench cluster}. */
@Command(name = "cluster", description = "A broker and its nodes beside OpenSearch, over HTTP.")
public final class ClusterBench extends Benchmark {
  private static final int CLIENTS = 16;
  private static final int OVERLOAD = 3;
  private static final int REPLICATED_NODES = 3;

  private enum Part {
    /** One node beside OpenSearch. */
    PEER,
    /** One node alone: its time in calls, and three times the load that it can take. */
    OVERLOAD,
    /** Three nodes that each hold both shards. */
    REPLICATED
  }

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "The length of one side's turn; a row has three. Default: ${DEFAULT-VALUE}.")
  private double seconds = 5;

  @Option(
      names = "--warm-up",
      paramLabel = "S",
      description =
          "Each side's seconds of searching before the first row; new kinds of traffic get a third"
              + " of it. Default: ${DEFAULT-VALUE}.")
  private double warmUpSeconds = 90;

  @Option(
      names = "--heap",
      paramLabel = "MB",
      description =
          "The heap of each side, a broker and a node together. Default: ${DEFAULT-VALUE}.")
  private int heapMegabytes = 2048;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "PART",
      description = "Run some of: peer, overload, replicated.")
  private Set<Part> parts = EnumSet.allOf(Part.class);

  @Option(
      names = "--profiles",
      paramLabel = "DIR",
      description = "Keep the servers' Flight Recorder profiles in this folder.")
  private @Nullable Path profiles;

  @Override
  protected void run(Report report, Path scratch) throws Exception {
    if (!(seconds > 0 && warmUpSeconds > 0)) {
      throw SuperstepException.invalid("--seconds and --warm-up must be above 0");
    }
    Traffic traffic = Traffic.of(corpus(), queries());
    EventLoopGroup loops = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    try {
      if (parts.contains(Part.PEER) || parts.contains(Part.OVERLOAD)) {
        oneNode(traffic, loops.next(), report, scratch);
      }
      if (parts.contains(Part.REPLICATED)) {
        replicated(traffic, loops.next(), report, scratch);
      }
    } finally {
      loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).sync();
    }
  }

  /** A quarter of the heap goes to the broker, and the rest to each node. */
  private SuperstepServer superstep(Path folder, int nodes, EventLoop loop) throws IOException {
    return new SuperstepServer(folder, nodes, heapMegabytes * 3 / 4, heapMegabytes / 4, loop);
  }

  private void oneNode(Traffic traffic, EventLoop loop, Report report, Path scratch)
      throws Exception {
    try (SuperstepServer ours = superstep(scratch.resolve("one"), 1, loop)) {
      report.progress("Loading Superstep");
      ours.start();
      BulkLoad load = BulkLoad.of(ours, traffic.passages());
      ours.awaitQuiet();
      if (parts.contains(Part.PEER)) {
        report.progress("Loading OpenSearch");
        try (OpenSearchPeer peer =
            new OpenSearchPeer(scratch.resolve("peer"), heapMegabytes, loop)) {
          peer.start();
          compare(ours, load, peer, traffic, report);
        }
      }
      if (parts.contains(Part.OVERLOAD)) {
        warmUp(ours, traffic, parts.contains(Part.PEER) ? seconds : warmUpSeconds);
        report.add(rpcShare("one-node/rpc-share", ours, traffic, scratch));
        report.add(overload("overload", ours, traffic.log(ours)));
        var _ = new Load(ours, traffic.faceted(ours), durationOf(seconds)).closedLoop(CLIENTS);
        report.add(overload("overload-faceted", ours, traffic.faceted(ours)));
      }
    }
  }

  private void compare(Server ours, BulkLoad load, Server peer, Traffic traffic, Report report)
      throws Exception {
    BulkLoad peerLoad = BulkLoad.of(peer, traffic.passages());
    peer.awaitQuiet();
    long differences = AnswerChecks.differences(ours, peer, traffic.queries(), report);
    report.add(
        new Row("bulk-load")
            .ratio(load.documentsPerSecond() / peerLoad.documentsPerSecond())
            .with("perSecond", load.documentsPerSecond())
            .with("peerPerSecond", peerLoad.documentsPerSecond())
            .mismatches(load.failedRequests() + peerLoad.failedRequests() + differences));

    Function<Load, Load.Result> clients = each -> each.closedLoop(CLIENTS);
    Duration turn = durationOf(seconds);
    Comparison uncached =
        Comparison.of(ours, peer, traffic::log, clients, durationOf(warmUpSeconds), turn);
    report.add(uncached.byThroughput("uncached", differences));

    double rate = uncached.peerThroughput() / 2;
    report.add(
        Comparison.of(ours, peer, traffic::log, each -> each.atRate(rate), turn.dividedBy(4), turn)
            .byLatency("fixed-rate", differences));

    Comparison zipf = Comparison.of(ours, peer, traffic::zipf, clients, laterWarmUp(), turn);
    report.add(
        zipf.byThroughput("zipf-cached", AnswerChecks.staleAnswers(ours, traffic.queries())));

    Comparison writes =
        Comparison.of(ours, peer, traffic::withWrites, clients, laterWarmUp(), turn);
    long missed = AnswerChecks.missedWrites(ours) + AnswerChecks.missedWrites(peer);
    report.add(writes.byThroughput("writes-10", missed));
  }

  /** The ratio is the share of its peak throughput that the cluster keeps. */
  private Row overload(String name, Server server, Supplier<Request> requests) {
    Duration turn = durationOf(seconds);
    double peak = 0;
    for (int clients : List.of(CLIENTS, 4 * CLIENTS)) {
      peak = Math.max(peak, new Load(server, requests, turn).closedLoop(clients).throughput());
    }
    // The first stretches open the connections, and compile the path of a refusal.
    for (int stretch = 0; stretch < 3; stretch++) {
      var _ = new Load(server, requests, turn).atRate(OVERLOAD * peak);
    }
    Load.Result flooded = new Load(server, requests, turn).atRate(OVERLOAD * peak);
    Load.Result after = new Load(server, requests, turn).atRate(peak / 2);
    return new Row(name)
        .ratio(flooded.throughput() / peak)
        .with("peakPerSecond", peak)
        .with("offeredPerSecond", flooded.throughput() + flooded.unanswered() / flooded.seconds())
        .with("answeredPerSecond", flooded.throughput())
        .with("answeredP99Ms", flooded.p99Millis())
        .with("refusedP99Ms", flooded.refused().getValueAtPercentile(99) / 1000.0)
        .with("afterP99Ms", after.p99Millis())
        .with("afterRefused", after.refused().getTotalCount())
        .mismatches(flooded.failed() + after.failed());
  }

  private Row rpcShare(String name, Server server, Traffic traffic, Path scratch)
      throws IOException, InterruptedException {
    Runnable work =
        () -> new Load(server, traffic.log(server), durationOf(seconds)).closedLoop(CLIENTS);
    Path folder = profiles == null ? scratch : Files.createDirectories(profiles);
    return new Row(name).with("share", RpcShare.during(work, server, folder));
  }

  private void replicated(Traffic traffic, EventLoop loop, Report report, Path scratch)
      throws Exception {
    report.progress("Loading Superstep on " + REPLICATED_NODES + " nodes");
    try (SuperstepServer ours = superstep(scratch.resolve("three"), REPLICATED_NODES, loop)) {
      ours.start();
      BulkLoad load = BulkLoad.of(ours, traffic.passages());
      report.add(
          new Row("replicated/bulk-load")
              .with("perSecond", load.documentsPerSecond())
              .mismatches(load.failedRequests()));
      ours.awaitQuiet();
      report.add(wholeLog(ours));
      warmUp(ours, traffic, warmUpSeconds);
      report.add(alone("replicated/uncached", ours, traffic.log(ours)));
      report.add(alone("replicated/zipf-cached", ours, traffic.zipf(ours)));
      report.add(alone("replicated/writes-10", ours, traffic.withWrites(ours)));
      report.add(rpcShare("replicated/rpc-share", ours, traffic, scratch));
    }
  }

  /** Every query of the log once, as it was typed and with every default, on cold servers. */
  private Row wholeLog(SuperstepServer server) {
    List<String> typed = queries();
    Iterator<String> next = typed.iterator();
    Load.Result result =
        new Load(server, () -> server.searchAsTyped(next.next()), Duration.ofHours(1))
            .closedLoop(CLIENTS, typed.size());
    return new Row("replicated/whole-log")
        .with("answered", result.answered().getTotalCount())
        .with("perSecond", result.throughput())
        .mismatches(result.unanswered());
  }

  private Row alone(String name, Server server, Supplier<Request> requests) {
    var _ = new Load(server, requests, laterWarmUp()).closedLoop(CLIENTS);
    Load.Result result = new Load(server, requests, durationOf(seconds)).closedLoop(CLIENTS);
    return new Row(name)
        .with("perSecond", result.throughput())
        .with("p99Ms", result.p99Millis())
        .with("cpuUs", result.serverMicros())
        .mismatches(result.unanswered());
  }

  private static void warmUp(Server server, Traffic traffic, double length)
      throws InterruptedException {
    var _ = new Load(server, traffic.log(server), durationOf(length)).closedLoop(CLIENTS);
    server.awaitQuiet();
  }

  private Duration laterWarmUp() {
    return durationOf(warmUpSeconds / 3);
  }

  private static Duration durationOf(double seconds) {
    return Duration.ofNanos((long) (seconds * 1e9));
  }
}
