/**
 * Bounds on the heap. A {@link dev.superstep.common.memory.MemoryBudget} is shared by all the work
 * of one kind; each piece of that work counts what it holds in a claim, and closes it at the end.
 */
@NullMarked
package dev.superstep.common.memory;

import org.jspecify.annotations.NullMarked;
