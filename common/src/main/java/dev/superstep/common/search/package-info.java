/**
 * What a broker asks of one shard, and what it gets back.
 *
 * <p>A {@link dev.superstep.common.search.ShardQuery} holds everything that the answer depends on
 * apart from the documents, so it can serve as a cache key. Shards and brokers order hits by the
 * same {@link dev.superstep.common.search.HitOrder}.
 */
@NullMarked
package dev.superstep.common.search;

import org.jspecify.annotations.NullMarked;
