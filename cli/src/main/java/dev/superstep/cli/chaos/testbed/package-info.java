/**
 * Clusters that can be broken: three or four nodes and two brokers, as local processes or as
 * containers. Only containers have a network of their own to cut.
 */
@NullMarked
package dev.superstep.cli.chaos.testbed;

import org.jspecify.annotations.NullMarked;
