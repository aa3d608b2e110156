/**
 * Gives an option that is not on the command line its value from the environment or from a file.
 */
@NullMarked
package dev.superstep.cli.settings;

import org.jspecify.annotations.NullMarked;
