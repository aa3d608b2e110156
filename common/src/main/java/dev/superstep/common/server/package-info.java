/**
 * What brokers and search nodes share as servers: listening, security and metrics.
 *
 * <p>A server is given one {@link dev.superstep.common.server.Security}. {@link
 * dev.superstep.common.server.GrpcServers} and {@link dev.superstep.common.server.GrpcChannels}
 * apply it to both ends of every connection, so no other code handles a certificate or decides
 * which addresses are safe. {@link dev.superstep.common.server.Statuses} carries errors across gRPC
 * with their codes. Inside the cluster, {@code Handshake} keeps apart releases that share no level.
 *
 * <p>Metrics go into a Dropwizard registry under dotted names, with labels from {@link
 * dev.superstep.common.server.MetricNames}, and leave as {@link
 * dev.superstep.common.server.PrometheusText}.
 */
@NullMarked
package dev.superstep.common.server;

import org.jspecify.annotations.NullMarked;
