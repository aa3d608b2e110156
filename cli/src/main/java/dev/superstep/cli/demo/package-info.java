/**
 * The demo: {@link dev.superstep.cli.demo.WordNet} is its sample, and {@link
 * dev.superstep.cli.demo.Tour} what it shows.
 */
@NullMarked
package dev.superstep.cli.demo;

import org.jspecify.annotations.NullMarked;
