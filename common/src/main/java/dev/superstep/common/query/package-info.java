/**
 * The query model that brokers build and nodes solve.
 *
 * <p>A {@link dev.superstep.common.query.Query} is already analyzed: its terms are index terms and
 * its bounds are sortable longs. Queries are immutable values. {@link
 * dev.superstep.common.query.QueryNormalizer} gives equivalent ones the same form, so that they
 * share a route and a cache entry.
 */
@NullMarked
package dev.superstep.common.query;

import org.jspecify.annotations.NullMarked;
