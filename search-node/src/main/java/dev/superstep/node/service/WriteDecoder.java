package dev.superstep.node.service;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.schema.Schema;
import dev.superstep.common.wire.QueryCodec;
import dev.superstep.node.clicks.DocumentClicks;
import dev.superstep.node.clicks.TermClicks;
import dev.superstep.node.shard.Mutation;
import dev.superstep.node.shard.WriteBatch;
import dev.superstep.proto.internal.MutationMessage;
import dev.superstep.proto.internal.WriteBatchMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the batches of a shard's log into the shard's own types. Thread-safe. */
final class WriteDecoder {
  private record ParsedSchema(String json, Schema schema) {}

  /** Every batch carries the schema, and it seldom changes. */
  private volatile @Nullable ParsedSchema last;

  WriteBatch decode(WriteBatchMessage batch) {
    List<Mutation> mutations = batch.getMutationsList().stream().map(WriteDecoder::decode).toList();
    return new WriteBatch(batch.getBatchId(), batch.getTimeMillis(), schema(batch), mutations);
  }

  /** Throws what {@link #decode} would, without copying any document. */
  void check(WriteBatchMessage batch) {
    schema(batch);
    for (MutationMessage mutation : batch.getMutationsList()) {
      if (!mutation.hasPut()) {
        decode(mutation);
      }
    }
  }

  private Schema schema(WriteBatchMessage batch) {
    ParsedSchema parsed = last;
    if (parsed == null || !parsed.json().equals(batch.getSchemaJson())) {
      parsed = new ParsedSchema(batch.getSchemaJson(), Schema.fromJson(batch.getSchemaJson()));
      last = parsed;
    }
    return parsed.schema();
  }

  private static Mutation decode(MutationMessage message) {
    return switch (message.getMutationCase()) {
      case PUT -> {
        MutationMessage.Put put = message.getPut();
        yield new Mutation.Put(
            put.getId(),
            put.getSource().toByteArray(),
            put.hasIfVersion() ? put.getIfVersion() : null);
      }
      case PATCH -> {
        MutationMessage.Patch patch = message.getPatch();
        yield new Mutation.Patch(
            patch.getId(),
            patch.getPatch().toByteArray(),
            patch.hasIfVersion() ? patch.getIfVersion() : null);
      }
      case DELETE -> {
        MutationMessage.Delete delete = message.getDelete();
        yield new Mutation.Delete(
            delete.getId(), delete.hasIfVersion() ? delete.getIfVersion() : null);
      }
      case DELETE_MATCHING ->
          new Mutation.DeleteMatching(QueryCodec.decode(message.getDeleteMatching()));
      case CLICK ->
          new Mutation.Click(
              List.copyOf(message.getClick().getTermsList()), message.getClick().getId());
      case SET_CLICKS ->
          new Mutation.SetClicks(
              new DocumentClicks(
                  message.getSetClicks().getId(),
                  message.getSetClicks().getTermsList().stream()
                      .map(clicks -> new TermClicks(clicks.getTerm(), clicks.getCount()))
                      .toList()));
      case MUTATION_NOT_SET ->
          throw new SuperstepException(
              Code.UNIMPLEMENTED,
              "this node knows no such write; it needs a newer version of Superstep");
    };
  }
}
