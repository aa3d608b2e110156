/**
 * Backups of one collection. A backup holds documents, not index files, so it restores into any
 * number of shards. Its folder has four files:
 *
 * <ul>
 *   <li>{@code documents.jsonl.gz}: a line for each document, {@code {"id": "…", "document": "…"}},
 *       the document being its exact text as a string;
 *   <li>{@code clicks.jsonl.gz}: a line for each clicked document, with its id and its count for
 *       each word;
 *   <li>{@code collection.json}: the format version, the schema, the synonyms and the counts;
 *   <li>{@code SHA256SUMS}: the checksums of those, as {@code sha256sum} writes them. It comes
 *       last, so a backup without it is incomplete.
 * </ul>
 */
@NullMarked
package dev.superstep.cli.backup;

import org.jspecify.annotations.NullMarked;
