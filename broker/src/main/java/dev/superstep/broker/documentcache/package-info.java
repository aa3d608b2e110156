/**
 * The broker's cache of stored documents.
 *
 * <p>A hit names the exact write that was ranked, and {@link
 * dev.superstep.broker.documentcache.DocumentCache} is asked for that write alone. What it holds
 * under a {@link dev.superstep.broker.documentcache.DocumentKey} can therefore never be stale, and
 * writes need not tell it anything.
 *
 * <p>{@code Tiers} decides what is kept: pinned documents in the permanent tier, those read more
 * often than the {@code Threshold} in the high tier, and newcomers in the low one. Its entries hold
 * the documents themselves, unless the {@code MemcachedStore} does.
 */
@NullMarked
package dev.superstep.broker.documentcache;

import org.jspecify.annotations.NullMarked;
