/**
 * Which cached range predicates cover a written value?
 *
 * <p>{@link dev.superstep.node.qtree.QTree} is a concurrent set of {@link
 * dev.superstep.node.qtree.Interval}s. It is a B+ tree keyed by lower bound, in which every node
 * knows the highest upper bound below it, so a look-up skips each subtree that ends before its
 * value and stops at the first that begins after it.
 *
 * <p>{@code Node} explains the locks. {@code Leaf} and {@code Branch} hold the data, {@code
 * Descent} is the way of one insert or removal, and {@code Sweep} is the left-to-right walk that
 * look-ups and compaction share.
 */
@NullMarked
package dev.superstep.node.qtree;

import org.jspecify.annotations.NullMarked;
