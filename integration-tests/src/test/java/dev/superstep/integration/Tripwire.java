package dev.superstep.integration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;

/**
 * A relay from a port of 127.0.0.2 to the same port of 127.0.0.1. When a request trips it, it drops
 * that request and every connection for good: to its peers, the server behind it has been killed.
 */
final class Tripwire implements AutoCloseable {
  static final String HOST = "127.0.0.2";

  private final ServerSocket listener;
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final Predicate<String> trips;

  Tripwire(int port, Predicate<String> trips) {
    this.trips = trips;
    try {
      listener = new ServerSocket(port, 50, InetAddress.getByName(HOST));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Thread.startVirtualThread(this::accept);
  }

  boolean tripped() {
    return listener.isClosed();
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        relay(listener.accept());
      } catch (IOException _) {
        // Closed, or the server is not up yet; then the caller tries again.
      }
    }
  }

  private void relay(Socket caller) throws IOException {
    Socket server;
    try {
      server = new Socket("127.0.0.1", listener.getLocalPort());
    } catch (IOException e) {
      caller.close();
      throw e;
    }
    sockets.add(caller);
    sockets.add(server);
    Thread.startVirtualThread(() -> copy(caller, server, trips));
    Thread.startVirtualThread(() -> copy(server, caller, _ -> false));
  }

  private void copy(Socket from, Socket to, Predicate<String> trips) {
    byte[] buffer = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        if (trips.test(new String(buffer, 0, count, ISO_8859_1))) {
          close();
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException _) {
      // Either end has gone, and now both have.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
