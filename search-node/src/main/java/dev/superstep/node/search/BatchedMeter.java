package dev.superstep.node.search;

import java.util.function.LongConsumer;

/** Gathers one thread's small amounts of memory, so that a shared meter is seldom touched. */
final class BatchedMeter {
  private static final int BATCH_BYTES = 16 << 10;

  private final LongConsumer meter;
  private long unreported;

  BatchedMeter(LongConsumer meter) {
    this.meter = meter;
  }

  void add(long bytes) {
    unreported += bytes;
    if (unreported >= BATCH_BYTES) {
      flush();
    }
  }

  void flush() {
    if (unreported > 0) {
      meter.accept(unreported);
      unreported = 0;
    }
  }
}
