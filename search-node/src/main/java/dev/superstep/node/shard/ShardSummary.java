package dev.superstep.node.shard;

import dev.superstep.common.schema.Schema;

/** A shard's figures as of its last write step. */
public record ShardSummary(long documents, long sizeInBytes, Schema schema) {}
