package dev.superstep.node.clicks;

/** A term to look up, and what each of its clicks adds to a document's score. */
public record WeightedTerm(String term, double weight) {}
