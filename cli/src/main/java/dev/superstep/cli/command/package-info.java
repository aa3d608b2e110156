/**
 * One class a command. A command declares its options, calls the client or another package, and
 * prints; it throws to fail. Those that talk to a broker extend {@link
 * dev.superstep.cli.command.ClientCommand}.
 */
@NullMarked
package dev.superstep.cli.command;

import org.jspecify.annotations.NullMarked;
