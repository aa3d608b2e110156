/**
 * What a person sees. Everything is printed through {@link dev.superstep.cli.terminal.Terminal},
 * which writes UTF-8 and spells out control characters, so that no document can drive the terminal.
 */
@NullMarked
package dev.superstep.cli.terminal;

import org.jspecify.annotations.NullMarked;
