package dev.superstep.node.faults;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What was done to a cluster and when, for the message of a failure. */
final class Journal {
  private final long start = System.nanoTime();
  private final List<String> lines = new CopyOnWriteArrayList<>();

  void note(String event) {
    lines.add("%7.2f s  %s".formatted((System.nanoTime() - start) / 1e9, event));
  }

  @Override
  public String toString() {
    return String.join("\n", lines);
  }
}
