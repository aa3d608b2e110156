package dev.superstep.node.clicks;

import java.util.List;

/**
 * A document that a look-up found.
 *
 * @param score its clicks for each term looked up, times that term's weight, summed
 * @param terms all its terms, not only those looked up
 */
public record ClickedDocument(String id, double score, List<TermClicks> terms) {}
