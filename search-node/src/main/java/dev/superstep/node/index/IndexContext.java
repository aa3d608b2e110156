package dev.superstep.node.index;

import dev.superstep.node.blockcache.BlockCache;
import dev.superstep.node.storage.Disk;
import java.util.concurrent.Executor;

/**
 * What the indexes of a node share.
 *
 * @param background runs flushes and merges, each at once: they wait for their turn themselves
 * @param writeStep runs a task later and alone, with no read or write of the index beside it
 */
public record IndexContext(
    Disk disk,
    BlockCache blockCache,
    Executor background,
    Executor writeStep,
    WriteBudget budget) {}
