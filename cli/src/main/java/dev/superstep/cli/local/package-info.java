/**
 * A cluster of background processes on this machine, kept in one folder. Start with {@link
 * dev.superstep.cli.local.LocalCluster}.
 *
 * <p>The folder holds {@code cluster.properties}, a data folder for each node, and a {@code .pid}
 * and a {@code .log} file for each server.
 */
@NullMarked
package dev.superstep.cli.local;

import org.jspecify.annotations.NullMarked;
