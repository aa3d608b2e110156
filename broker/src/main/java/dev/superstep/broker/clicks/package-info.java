/**
 * Click-through, as clients see it.
 *
 * <p>A click is written to the shard of its document. {@code related} takes two rounds to all
 * shards: the query's terms find the most clicked documents, whose other terms are weighed by
 * {@code Suggestions}; the query's terms and those then rank documents, which are fetched. A shard
 * knows every click on its documents and ties go by id, so the sharding never shows in an answer.
 */
@NullMarked
package dev.superstep.broker.clicks;

import org.jspecify.annotations.NullMarked;
