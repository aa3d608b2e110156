/**
 * Click-through: which documents people chose after searching for which terms.
 *
 * <p>{@link dev.superstep.node.clicks.ClickIndex} keeps two inverted files for one shard, from a
 * term to its clicked documents and from a document to its terms. A click goes to the shard of its
 * document, so a shard can score its own documents completely, and the broker's ranking does not
 * depend on the sharding.
 *
 * <p>The saved form is the number of documents and then each, least recently clicked first: its id,
 * the number of its terms, and each term with its count. The other file is rebuilt from it.
 */
@NullMarked
package dev.superstep.node.clicks;

import org.jspecify.annotations.NullMarked;
