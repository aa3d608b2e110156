/**
 * Serves the web console. Its files are this package's resources: plain JavaScript modules with no
 * build step, which use the public HTTP routes and load nothing from elsewhere.
 */
@NullMarked
package dev.superstep.broker.console;

import org.jspecify.annotations.NullMarked;
