package dev.superstep.node.shard;

import dev.superstep.common.schema.Schema;
import java.util.List;

/**
 * Mutations that are applied in order. Each succeeds or is rejected on its own.
 *
 * @param batchId names the batch across retries: one that was seen before is not applied again, and
 *     gets its first outcomes. An empty id is not remembered.
 * @param timeMillis when the batch was made, by which old batch ids are forgotten
 * @param schema the sender's schema; the shard keeps it if it is longer than its own
 */
public record WriteBatch(String batchId, long timeMillis, Schema schema, List<Mutation> mutations) {
  public WriteBatch {
    mutations = List.copyOf(mutations);
  }
}
