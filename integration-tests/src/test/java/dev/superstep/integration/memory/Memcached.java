package dev.superstep.integration.memory;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.superstep.common.cluster.Address;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A real memcached on loopback. Without the binary, the test that wants one is skipped. */
final class Memcached implements AutoCloseable {
  private final int port;
  private final List<String> options;
  private Process process;

  Memcached(String... options) {
    this.options = List.of(options);
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start();
  }

  Address address() {
    return new Address("127.0.0.1", port);
  }

  void start() {
    List<String> command = new ArrayList<>(List.of("memcached", "-l", "127.0.0.1", "-t", "1"));
    // It refuses to run as root unless told whom to run as, and ignores that otherwise.
    command.addAll(List.of("-p", "" + port, "-u", System.getProperty("user.name")));
    command.addAll(options);
    try {
      process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    } catch (IOException e) {
      abort("memcached is not installed: " + e.getMessage());
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .untilAsserted(() -> new Socket("127.0.0.1", port).close());
  }

  /** Leaves its connections open but unanswered. */
  void pause() throws IOException, InterruptedException {
    new ProcessBuilder("kill", "-STOP", Long.toString(process.pid())).start().waitFor();
    // Its threads go on answering until the one that got the signal has been scheduled.
    await().atMost(Duration.ofMinutes(1)).until(this::isStopped);
  }

  private boolean isStopped() throws IOException {
    Process ps = new ProcessBuilder("ps", "-o", "stat=", "-p", "" + process.pid()).start();
    try (var state = ps.inputReader()) {
      return state.readLine().strip().startsWith("T");
    }
  }

  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
