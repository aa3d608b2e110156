/**
 * What brokers and nodes must agree on about the cluster's layout.
 *
 * <p>{@link dev.superstep.common.cluster.ShardRanges} maps a document to its shard, {@link
 * dev.superstep.common.cluster.Catalogs} answers questions about a catalog message, and {@link
 * dev.superstep.common.cluster.Address} is a host name with a port. {@link
 * dev.superstep.common.cluster.Feature} lists the formats and messages that a cluster turns on once
 * the {@link dev.superstep.common.cluster.Levels} of all its servers allow.
 */
@NullMarked
package dev.superstep.common.cluster;

import org.jspecify.annotations.NullMarked;
