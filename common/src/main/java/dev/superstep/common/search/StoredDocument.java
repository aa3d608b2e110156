package dev.superstep.common.search;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A live document.
 *
 * @param sequence its place in the shard's order of writing; never reused
 * @param version how often it has been written since it last did not exist
 * @param schemaSize how many fields the schema had when it was indexed
 * @param source the UTF-8 JSON as given; shared and never changed
 */
public record StoredDocument(
    String id, long sequence, long version, int schemaSize, byte[] source) {

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoredDocument that
        && id.equals(that.id)
        && sequence == that.sequence
        && version == that.version
        && schemaSize == that.schemaSize
        && Arrays.equals(source, that.source);
  }

  @Override
  public int hashCode() {
    return Objects.hash(id, sequence);
  }

  @Override
  public String toString() {
    return "StoredDocument[id=%s, sequence=%d, version=%d, schemaSize=%d, %d bytes]"
        .formatted(id, sequence, version, schemaSize, source.length);
  }
}
