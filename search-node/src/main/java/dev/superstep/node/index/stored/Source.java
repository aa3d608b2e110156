package dev.superstep.node.index.stored;

/**
 * A document's JSON.
 *
 * @param schemaSize how many fields the schema had when it was indexed; a delete must subtract the
 *     terms of just those
 */
public record Source(int schemaSize, byte[] json) {}
