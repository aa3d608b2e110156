/**
 * From what a person types to a {@link dev.superstep.common.query.Query}.
 *
 * <p>{@link dev.superstep.common.syntax.QueryParser} knows the grammar and nothing of analysis. It
 * calls {@link dev.superstep.common.syntax.ClauseBuilder}, which knows fields, analyzers and
 * synonyms and nothing of the grammar. Structured queries call the same builder, so the two forms
 * cannot drift apart.
 *
 * <p>Throughout, a null clause is one that asks for nothing, such as a stop word. It is left out of
 * its group, where a clause that matches nothing would empty a conjunction.
 */
@NullMarked
package dev.superstep.common.syntax;

import org.jspecify.annotations.NullMarked;
