/**
 * From a public request to what the shards are asked, and from their hits to what the caller sees.
 *
 * <p>{@link dev.superstep.broker.query.SearchPlan} is the way in. It parses the request, applies
 * synonyms, expands fuzzy words against the terms of all shards and normalises the result. All of
 * that comes before routing and caching, so both see the query that is really solved, and neither
 * depends on the sharding. Snippets and explanations are made from the fetched document, so shards
 * know nothing of them. Nothing here talks to a node.
 */
@NullMarked
package dev.superstep.broker.query;

import org.jspecify.annotations.NullMarked;
