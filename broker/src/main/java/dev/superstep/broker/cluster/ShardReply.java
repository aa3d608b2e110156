package dev.superstep.broker.cluster;

import dev.superstep.proto.internal.ReadReply;

/** The answer to a read, and the id of the node that gave it. */
public record ShardReply(String node, ReadReply reply) {}
