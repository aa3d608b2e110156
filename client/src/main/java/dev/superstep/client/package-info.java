/**
 * The Java client. Start with {@link dev.superstep.client.SuperstepClient}.
 *
 * <p>It sends the messages of {@code superstep.v1} as they are and adds three things. It moves on
 * to another broker when one fails. It gives each write an id, so that a retry is applied once. It
 * remembers the tokens of its writes and sends them with its reads, so that it finds what it wrote
 * through whichever broker it asks. {@link dev.superstep.client.BulkWriter} loads many documents.
 */
@NullMarked
package dev.superstep.client;

import org.jspecify.annotations.NullMarked;
