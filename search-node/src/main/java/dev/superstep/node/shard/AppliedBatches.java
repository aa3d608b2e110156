package dev.superstep.node.shard;

import dev.superstep.common.error.Code;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.ByteOutput;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcomes of recent batches, by which a retried batch is applied once.
 *
 * <p>What is forgotten depends only on the batches and the times they carry, never on a replica's
 * clock. The bounds are therefore part of what a log entry means, and are not settings.
 */
final class AppliedBatches {
  static final long MAX_BYTES = 16 << 20;
  static final Duration RETENTION = Duration.ofHours(1);

  /** These many are kept at any age, so that one sender's wrong clock cannot wipe the memory. */
  static final int KEPT_AT_ANY_AGE = 4096;

  private static final long ENTRY_OVERHEAD = 136;
  private static final int APPLIED = 0;
  private static final int APPLIED_AND_FOUND = 1;
  private static final int REJECTED = 2;

  /** Outcomes stay packed: some 3 bytes a document, where the objects would take 40. */
  @SuppressWarnings("ArrayRecordComponent")
  record Entry(String batchId, long timeMillis, byte[] outcomes) {
    long bytes() {
      return ENTRY_OVERHEAD + batchId.length() + outcomes.length;
    }
  }

  private final LinkedHashMap<String, Entry> entries = new LinkedHashMap<>();
  private long bytes;

  @Nullable List<WriteOutcome> outcomesOf(String batchId) {
    Entry entry = entries.get(batchId);
    return entry == null ? null : unpack(entry.outcomes());
  }

  void remember(WriteBatch batch, List<WriteOutcome> outcomes) {
    if (batch.batchId().isEmpty()) {
      return;
    }
    add(new Entry(batch.batchId(), batch.timeMillis(), pack(outcomes)));
    long expiry = batch.timeMillis() - RETENTION.toMillis();
    while (entries.size() > 1
        && (bytes > MAX_BYTES
            || (entries.size() > KEPT_AT_ANY_AGE
                && entries.firstEntry().getValue().timeMillis() < expiry))) {
      bytes -= entries.pollFirstEntry().getValue().bytes();
    }
  }

  List<Entry> snapshot() {
    return List.copyOf(entries.values());
  }

  /** Writes the number of batches and then each, oldest first: id, time and packed outcomes. */
  static void write(List<Entry> snapshot, ByteOutput out) {
    out.writeVarLong(snapshot.size());
    for (Entry entry : snapshot) {
      out.writeString(entry.batchId());
      out.writeLong(entry.timeMillis());
      out.writeSized(entry.outcomes());
    }
  }

  static AppliedBatches read(ByteInput in) {
    AppliedBatches batches = new AppliedBatches();
    for (int left = in.readVarInt(); left > 0; left--) {
      batches.add(new Entry(in.readString(), in.readLong(), in.readSized()));
    }
    return batches;
  }

  private void add(Entry entry) {
    entries.put(entry.batchId(), entry);
    bytes += entry.bytes();
  }

  private static byte[] pack(List<WriteOutcome> outcomes) {
    ByteOutput out = new ByteOutput();
    for (WriteOutcome outcome : outcomes) {
      Code code = outcome.code();
      if (code == null) {
        out.writeByte(outcome.found() ? APPLIED_AND_FOUND : APPLIED);
        out.writeVarLong(outcome.version());
        out.writeVarLong(outcome.count());
      } else {
        out.writeByte(REJECTED);
        out.writeString(code.name());
        out.writeString(outcome.message());
      }
    }
    return out.take();
  }

  private static List<WriteOutcome> unpack(byte[] packed) {
    List<WriteOutcome> outcomes = new ArrayList<>();
    ByteInput in = new ByteInput(MemorySegment.ofArray(packed), 0);
    while (in.position() < packed.length) {
      int kind = in.readByte();
      outcomes.add(
          kind == REJECTED
              ? WriteOutcome.rejected(Code.valueOf(in.readString()), in.readString())
              : new WriteOutcome(
                  in.readVarLong(), kind == APPLIED_AND_FOUND, in.readVarLong(), null, ""));
    }
    return outcomes;
  }
}
