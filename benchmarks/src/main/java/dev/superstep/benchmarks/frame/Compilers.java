package dev.superstep.benchmarks.frame;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** How long JIT compilers have worked, in nanoseconds. */
public final class Compilers {
  /** What Linux keeps of the name of a HotSpot compiler thread. */
  private static final String THREAD_NAME = "CompilerThre";

  private Compilers() {}

  static long ofThisProcess() {
    return Duration.ofMillis(ManagementFactory.getCompilationMXBean().getTotalCompilationTime())
        .toNanos();
  }

  /** Those of other Java processes. Only Linux tells; elsewhere it is always 0. */
  public static long of(List<ProcessHandle> processes) {
    return processes.stream()
        .flatMap(
            process -> Stream.ofNullable(new File("/proc/" + process.pid(), "task").listFiles()))
        .flatMap(Arrays::stream)
        .mapToLong(thread -> ofThread(thread.toPath()))
        .sum();
  }

  private static long ofThread(Path thread) {
    try {
      if (!Files.readString(thread.resolve("comm"), ISO_8859_1).contains(THREAD_NAME)) {
        return 0;
      }
      String times = Files.readString(thread.resolve("schedstat"));
      return Long.parseLong(times.substring(0, times.indexOf(' ')));
    } catch (IOException ended) {
      return 0;
    }
  }
}
