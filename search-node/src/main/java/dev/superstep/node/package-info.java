/**
 * A search node. {@link dev.superstep.node.SearchNode} puts the packages below together: {@code
 * service} answers calls, {@code catalog} decides which replicas run here, {@code replication}
 * keeps each equal to its peers, and {@code shard} holds the documents.
 */
@NullMarked
package dev.superstep.node;

import org.jspecify.annotations.NullMarked;
