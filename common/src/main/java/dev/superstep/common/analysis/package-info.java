/**
 * Turns text into terms, with Lucene's analyzers.
 *
 * <p>{@link dev.superstep.common.analysis.Analyzers#named} is the only way in. A delete finds a
 * document's terms by analyzing it again, so what an analyzer emits under a given name and version
 * is part of the storage format: a change in behaviour needs a new version, beside the old one.
 * {@code GoldenTokensTest} holds each version to what it emitted when it was released.
 */
@NullMarked
package dev.superstep.common.analysis;

import org.jspecify.annotations.NullMarked;
