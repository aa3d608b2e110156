/**
 * The {@code superstep} command. {@link dev.superstep.cli.Superstep} lists the commands and turns
 * their failures into messages and exit codes; each command is a class in {@code command}, and the
 * work behind the larger ones has a package of its own.
 */
@NullMarked
package dev.superstep.cli;

import org.jspecify.annotations.NullMarked;
