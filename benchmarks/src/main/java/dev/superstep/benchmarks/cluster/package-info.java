/**
 * {@code bench cluster}: real Superstep processes beside a real OpenSearch process.
 *
 * <p>Both are a {@code Server} that turns a search or a write into an HTTP request, and one client
 * sends them, so that the client takes the same share of the machine on both sides. {@code Load}
 * drives that client either in a closed loop or at a fixed arrival rate.
 *
 * <p>A row is a {@code Script} of {@code Traffic}, played to each {@code Side}: a server with its
 * caches on or off. {@code Turns} warms the sides up and times them in turns, with {@code
 * WriteChecks} running beside traffic that writes.
 */
@NullMarked
package dev.superstep.benchmarks.cluster;

import org.jspecify.annotations.NullMarked;
