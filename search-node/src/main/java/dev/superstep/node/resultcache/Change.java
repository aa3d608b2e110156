package dev.superstep.node.resultcache;

import dev.superstep.common.document.AnalyzedDocument;

/**
 * One document coming or going. A replacement is two changes.
 *
 * @param epoch how many changes the shard has seen, this one included
 */
record Change(long epoch, boolean added, AnalyzedDocument document, long sequence, long version) {}
