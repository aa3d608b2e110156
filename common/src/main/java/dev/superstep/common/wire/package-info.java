/**
 * Converts the query and search records to and from the messages between brokers and nodes. The
 * messages have the records' names, so they are written with their package here. {@link
 * dev.superstep.common.wire.FieldCodec} does the same for the public API's fields.
 */
@NullMarked
package dev.superstep.common.wire;

import org.jspecify.annotations.NullMarked;
