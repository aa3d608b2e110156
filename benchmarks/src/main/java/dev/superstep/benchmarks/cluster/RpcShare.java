package dev.superstep.benchmarks.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordingFile;

/**
 * The share of the servers' processor time that goes to calls: sockets, HTTP, gRPC and Protocol
 * Buffers. Flight Recorder samples by processor time, so system calls count. A sample belongs to
 * the innermost frame that is either the transport's or Superstep's own.
 */
final class RpcShare {
  private static final String SAMPLE = "jdk.CPUTimeSample";
  private static final List<String> TRANSPORT =
      List.of(
          "io.grpc.",
          "io.netty.",
          "com.google.protobuf.",
          "dev.superstep.v1.",
          "dev.superstep.proto.",
          "dev.superstep.common.wire.",
          "dev.superstep.broker.http.");

  private RpcShare() {}

  /** Samples the server during the work, and leaves the recordings in the folder. */
  static double during(Runnable work, Server server, Path folder)
      throws IOException, InterruptedException {
    for (ProcessHandle process : server.processes()) {
      command(
          process,
          "JFR.start",
          "name=rpc",
          "settings=none",
          "+" + SAMPLE + "#enabled=true",
          "+" + SAMPLE + "#stackTrace=true",
          "+" + SAMPLE + "#throttle=4ms");
    }
    server.awaitQuiet();
    work.run();
    long samples = 0;
    long inTransport = 0;
    for (ProcessHandle process : server.processes()) {
      Path file = folder.resolve("profile-" + process.pid() + ".jfr").toAbsolutePath();
      command(process, "JFR.stop", "name=rpc", "filename=" + file);
      for (RecordedEvent event : RecordingFile.readAllEvents(file)) {
        RecordedStackTrace stack = event.getStackTrace();
        if (event.getEventType().getName().equals(SAMPLE) && stack != null) {
          samples++;
          inTransport += isTransport(stack) ? 1 : 0;
        }
      }
    }
    return (double) inTransport / Math.max(1, samples);
  }

  private static boolean isTransport(RecordedStackTrace stack) {
    for (RecordedFrame frame : stack.getFrames()) {
      String type = frame.getMethod().getType().getName();
      if (TRANSPORT.stream().anyMatch(type::startsWith)) {
        return true;
      }
      if (type.startsWith("dev.superstep.")) {
        return false;
      }
    }
    return false;
  }

  private static void command(ProcessHandle process, String... words)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "jcmd").toString());
    command.add(String.valueOf(process.pid()));
    command.addAll(List.of(words));
    Process jcmd =
        new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    if (jcmd.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed");
    }
  }
}
