package dev.superstep.common.document;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A document ready for the index. The arrays are shared and never changed.
 *
 * @param source the UTF-8 JSON as given
 * @param schemaSize how many fields the schema had that it was analyzed under
 * @param fields those with at least one token or value, in the schema's order
 */
public record AnalyzedDocument(
    String id, byte[] source, int schemaSize, List<AnalyzedField> fields) {

  public @Nullable AnalyzedField field(String name) {
    for (AnalyzedField field : fields) {
      if (field.field().equals(name)) {
        return field;
      }
    }
    return null;
  }
}
