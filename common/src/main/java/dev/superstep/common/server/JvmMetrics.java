package dev.superstep.common.server;

import com.codahale.metrics.Gauge;
import com.codahale.metrics.MetricRegistry;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.DoubleSupplier;

/** The figures of the process itself, which every server reports beside its own. */
final class JvmMetrics {
  private JvmMetrics() {}

  static MetricRegistry create() {
    var metrics = new MetricRegistry();
    var memory = ManagementFactory.getMemoryMXBean();
    add(metrics, "jvm.heap.used_bytes", () -> (double) memory.getHeapMemoryUsage().getUsed());
    add(metrics, "jvm.heap.max_bytes", () -> (double) memory.getHeapMemoryUsage().getMax());
    add(metrics, "jvm.threads", ManagementFactory.getThreadMXBean()::getThreadCount);
    add(
        metrics,
        "jvm.uptime_seconds",
        () -> ManagementFactory.getRuntimeMXBean().getUptime() / 1e3);
    for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
      String name = MetricNames.labelled("jvm.buffer_bytes", "pool", pool.getName());
      add(metrics, name, () -> (double) pool.getMemoryUsed());
    }
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      String name = MetricNames.labelled("jvm.gc_seconds_total", "collector", collector.getName());
      add(metrics, name, () -> collector.getCollectionTime() / 1e3);
    }
    return metrics;
  }

  private static void add(MetricRegistry metrics, String name, DoubleSupplier value) {
    Gauge<Double> gauge = value::getAsDouble;
    metrics.register(name, gauge);
  }
}
