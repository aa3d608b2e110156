/**
 * Measures rankings against relevance judgements, as {@code superstep eval} does. The files are
 * those of TREC or BEIR, and the measures are defined as in {@code trec_eval}, with linear gain.
 */
@NullMarked
package dev.superstep.cli.evaluation;

import org.jspecify.annotations.NullMarked;
