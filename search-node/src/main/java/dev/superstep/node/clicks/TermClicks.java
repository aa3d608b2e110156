package dev.superstep.node.clicks;

/** How often a document was clicked after a query that held the term. */
public record TermClicks(String term, long count) {}
