/**
 * Which replica should answer this query, so that its result cache is warm?
 *
 * <p>{@link dev.superstep.broker.routing.Router} turns a normalised query into a {@link
 * dev.superstep.broker.routing.Route}, and the route puts any shard's replicas in order. The broker
 * asks the first that is alive, and retries down the list.
 *
 * <p>The order is a pure function of the cluster secret, the query and the time, so brokers agree
 * without messages. {@code QueryHash} reduces the query to a number; {@code Schedule} names the
 * interval that the query is in and gives it a seed; each replica is ranked by a hash of the two
 * and its own id (rendezvous hashing), so losing one moves no other's queries. {@code HotQueries}
 * is the one exception: it hands a very frequent query round all replicas.
 */
@NullMarked
package dev.superstep.broker.routing;

import org.jspecify.annotations.NullMarked;
