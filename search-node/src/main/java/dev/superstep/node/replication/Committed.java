package dev.superstep.node.replication;

import com.google.protobuf.MessageLite;

/** A command that is on disk on a majority and applied here, with the machine's answer. */
public record Committed(long index, MessageLite answer) {}
